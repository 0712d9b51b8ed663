import type { Shape } from '../schema/shape.js';
import { looseName } from '../tree/loose-name.js';
import { childNode, type Node } from '../tree/node.js';

/** What the files and the schema have under each key of a mapping. */
export type Known = ReadonlyMap<string, { readonly node: Node | undefined; readonly shape: Shape | undefined }>;

export function knownIn(node: Node | undefined, shape: Shape | undefined): Known {
  const keys = [...(node?.kind === 'map' ? node.entries.keys() : []), ...(shape?.keys ?? [])];
  return new Map(keys.map((key) => [key, { node: childNode(node, key), shape: shape?.child(key) }]));
}

/** The keys that were run together to give a name, as `pool.maxSize` gives `POOL_MAX_SIZE`. */
export function keysJoinedAs(name: string, known: Known): string[] | undefined {
  const wanted = looseName(name).replaceAll('.', '');
  for (const [key, { node, shape }] of known) {
    const start = looseName(key);
    if (start === '' || !wanted.startsWith(start)) continue;
    const rest = start === wanted ? [] : keysJoinedAs(wanted.slice(start.length), knownIn(node, shape));
    if (rest) return [key, ...rest];
  }
  return undefined;
}
