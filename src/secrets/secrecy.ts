import type { Schema } from '../schema/schema.js';
import { shapeAt } from '../schema/shape.js';
import { asWritten, childrenOf, mapChildren, type Node } from '../tree/node.js';
import { startsWith } from '../tree/path.js';
import { isObject, type Key, type Keys } from '../tree/plain.js';
import { isSecretName } from '../tree/secret-name.js';

export interface SecrecyScope {
  readonly name: string;
  /** Undefined if no layer says anything. */
  readonly tree: Node | undefined;
  readonly schema: Schema | undefined;
  /** The `secrets` option. */
  readonly secrets: readonly Keys[];
}

/** Decides which values of one section are secret. All keys here start with the section's name. */
export class Secrecy {
  private found: { places: Set<string>; texts: string[] } | undefined;

  private readonly marked = new Set<Node>();

  constructor(private readonly scope: SecrecyScope) {}

  /** `node` is where the value at `keys` came from, if that is known. */
  isSecret(keys: Keys, node: Node | undefined): boolean {
    return this.isMarked(keys, node) || (node?.kind === 'leaf' && this.search().places.has(placeOf(node)));
  }

  /** The text of each secret, to find it again in what a schema builds or says. */
  get texts(): readonly string[] {
    return this.search().texts;
  }

  /** A copy for use elsewhere: its secrets carry their mark with them, and its history stays behind. */
  mark(node: Node, keys: Keys): Node {
    if (node.kind === 'leaf') return { ...node, isSecret: this.isSecret(keys, node), replaced: undefined };
    // References to references share their nodes, and a copy of each would double the work at every level.
    if (this.marked.has(node) && !this.isMarked(keys, node) && !shapeAt(this.scope.schema?.shape, keys.slice(1)))
      return node;
    const copy = { ...mapChildren(node, (child, key) => this.mark(child, [...keys, key])), replaced: undefined };
    this.marked.add(copy);
    return copy;
  }

  private isMarked(keys: Keys, node: Node | undefined): boolean {
    if (node?.isSecret || keys.some(isSecretName)) return true;
    // A path can also lead into a class instance, which is then secret as a whole.
    if (this.scope.secrets.some((path) => startsWith(keys, path) || startsWith(path, keys))) return true;
    let shape = this.scope.schema?.shape;
    for (let depth = 1; shape && !shape.isSecret && depth < keys.length; depth++)
      shape = shape.child(keys[depth] as Key);
    return shape?.isSecret ?? false;
  }

  /** An alias is the same text in the same place of a file, so it is secret under every key. */
  private search(): { places: Set<string>; texts: string[] } {
    if (this.found) return this.found;
    const [places, texts] = [new Set<string>(), new Set<string>()];
    const seen = new Set<Node>();
    const visit = (top: Node | undefined, keys: Keys): void => {
      for (let node = top; node && (node === top || !seen.has(node)); node = node.replaced) {
        if (node !== top) seen.add(node);
        for (const [key, child] of childrenOf(node)) visit(child, [...keys, key]);
        if (node.kind !== 'leaf' || node.value === null || !this.isMarked(keys, node)) continue;
        if (node.origin.kind === 'file' && !node.recipe) places.add(placeOf(node));
        if (!isObject(node.value)) texts.add(asWritten(node));
      }
    };
    visit(this.scope.tree, [this.scope.name]);
    texts.delete('');
    return (this.found = { places, texts: [...texts] });
  }
}

/** For values that are not a built section: runtime values, one file, or a schema's defaults. */
export function secrecyOf(
  name: string,
  { schemas, secrets }: { readonly schemas: ReadonlyMap<string, Schema>; readonly secrets: readonly Keys[] },
  tree?: Node,
): Secrecy {
  return new Secrecy({ name, tree, schema: schemas.get(name), secrets });
}

function placeOf({ origin }: Node): string {
  return `${origin.line}:${origin.column}:${origin.file}`;
}
