import type { Shape } from '../schema/shape.js';
import { groupBy } from '../tree/group-by.js';
import { looseName } from '../tree/loose-name.js';
import { childNode, type Node } from '../tree/node.js';
import { isIndex, type Key } from '../tree/plain.js';

/** The keys that the files and the schema have at one place, and below it. */
export class KnownKeys {
  private byLooseName: Map<string, string[]> | undefined;
  private readonly children = new Map<string, KnownKeys>();

  constructor(
    private readonly node: Node | undefined,
    private readonly shape?: Shape,
    /** At the top, each section has a schema of its own. */
    private readonly shapeOf = (key: string): Shape | undefined => shape?.child(key),
  ) {}

  /** The keys that were run together to give a name, as `pool.maxSize` gives `POOL_MAX_SIZE` and `hosts[0]` `HOSTS_0`. */
  joinedAs(name: string): Key[] | undefined {
    const wanted = looseName(name).replaceAll('.', '').slice(0, LONGEST_NAME);
    for (let length = 1; length <= wanted.length; length++) {
      for (const key of this.keysLike(wanted.slice(0, length))) {
        const rest = length === wanted.length ? [] : this.child(key).joinedAs(wanted.slice(length));
        if (rest) return [key, ...rest];
      }
    }
    return undefined;
  }

  private keysLike(loose: string): readonly Key[] {
    const { node, shape } = this;
    if (isIndex(loose) && (node ? node.kind === 'list' : shape?.types?.has('array'))) return [Number(loose)];
    const inFiles = node?.kind === 'map' ? node.entries.keys() : [];
    return (this.byLooseName ??= groupBy(new Set([...inFiles, ...(shape?.keys ?? [])]), looseName)).get(loose) ?? [];
  }

  private child(key: Key): KnownKeys {
    const { node, children } = this;
    const name = String(key);
    const inner = childNode(node, key) ?? (node?.kind === 'list' ? node.items.at(-1) : undefined);
    if (!children.has(name)) children.set(name, new KnownKeys(inner, this.shapeOf(name)));
    return children.get(name) as KnownKeys;
  }
}

const LONGEST_NAME = 256;
