// A config is a tree of nodes until its schema runs. A node never changes, knows where it came from, and links to the
// node that it replaced. That is all that errors and `explain` need. Nothing in `core/tree/` touches the disk.

import type { ConfigError, Origin } from '../errors.js';
import { type Limits, overLimit } from './limits.js';
import { isIndex, isList, isMapping, type Key, type Keys, type Mapping, setKey, UNSET, unwrap } from './plain.js';

/** A value with its origin. Nodes never change, so layers, aliases and sections share them freely. */
export type Node = Leaf | MapNode | ListNode;

export type SecretMark = boolean | 'byName';

export function strongestMark(marks: readonly (SecretMark | undefined)[]): SecretMark {
  return marks.includes(true) || (marks.includes('byName') && 'byName');
}

interface Located {
  readonly origin: Origin;
  /** How the node merges over a lower one. `patch` is a mapping of indexes that changes items of a list. */
  readonly directive?: 'reset' | 'override' | 'append' | 'patch';
  /** The node that this one won over in a merge. */
  readonly replaced?: Node;
  /** A tag from `yaml.tags` whose function has not run yet. */
  readonly tag?: string;
  /**
   * Whether it came from a secret source, or was built from a secret. `byName`: only the name of an environment
   * variable suggests so.
   */
  readonly isSecret?: SecretMark;
  /** The text from outside that the whole value was read from, which a schema may read in another way. */
  readonly text?: string;
  /** The tagged node that is written in the file for this value, such as `!file key.pem`. */
  readonly written?: Node | undefined;
}

export interface Leaf extends Located {
  readonly kind: 'leaf';
  readonly value: unknown;
  /** The source text of a scalar without quotes or tag, which a schema may read in another way. */
  readonly unquoted?: string;
  /** A schema's default of a duration or a size, as a person would write it. */
  readonly withUnit?: string;
  /** Whether a `${` in it is only text, as in a value that was decrypted. */
  readonly isLiteral?: boolean;
  /** Whether it is unquoted text with a colon in it, on the lines below its key. */
  readonly isBelowKey?: boolean;
  /** Whether it is the `$schema` at the top of a file, which is there for editors. */
  readonly isEditorHint?: boolean;
  /** Why an `!include` or `!file` has no value. That is an error only if no higher layer replaces it. */
  readonly failure?: { readonly error: ConfigError; readonly mayBeCollection: boolean };
  /** What a tag's function made the value from. */
  readonly recipe?: { readonly tag: string; readonly input: unknown };
}

export interface MapNode extends Located {
  readonly kind: 'map';
  readonly entries: ReadonlyMap<string, Node>;
}

export interface ListNode extends Located {
  readonly kind: 'list';
  readonly items: readonly Node[];
}

/** The origin of what no layer sets: a schema's default, or a mapping that only holds other nodes together. */
export const NO_LAYER: Origin = { kind: 'default' };

export function emptyMap(origin: Origin): MapNode {
  return { kind: 'map', entries: new Map(), origin };
}

/** Sections side by side, for a walk that starts at the top of the config. */
export function topOfSections(sections: Iterable<readonly [string, Node]>): MapNode {
  return { kind: 'map', entries: new Map(sections), origin: NO_LAYER };
}

export function blank(origin: Origin): Leaf {
  return { kind: 'leaf', value: null, unquoted: '', origin };
}

export function reset(origin: Origin): Leaf {
  return { kind: 'leaf', value: null, origin, directive: 'reset' };
}

/** A key with nothing after its colon. */
export function isBlank(node: Node): boolean {
  return node.kind === 'leaf' && node.unquoted === '';
}

/** For a place where no higher layer can replace an include that failed. */
export function throwIfFailed(node: Node): Node {
  if (node.kind === 'leaf' && node.failure) throw node.failure.error;
  return node;
}

export function isEditorHint(node: Node): boolean {
  return node.kind === 'leaf' && node.isEditorHint === true;
}

/** A scalar as it was written in its source: `1.10`, not `1.1`. */
export function asWritten({ text, unquoted, value }: Leaf): string {
  return text ?? unquoted ?? String(value);
}

export function childNode(node: Node | undefined, key: Key): Node | undefined {
  if (node?.kind === 'map') return node.entries.get(String(key));
  return node?.kind === 'list' && isIndex(key) ? node.items[Number(key)] : undefined;
}

export function nodeAt(root: Node | undefined, keys: Keys): Node | undefined {
  return keys.reduce(childNode, root);
}

/** The last node on the way to `keys`, and how many of the keys lead to it. */
export function deepestNode(root: Node | undefined, keys: Keys): { node: Node | undefined; depth: number } {
  let [node, depth] = [root, 0];
  for (const key of keys) {
    const child = childNode(node, key);
    if (!child) break;
    [node, depth] = [child, depth + 1];
  }
  return { node, depth };
}

export function childrenOf(node: Node): Iterable<[Key, Node]> {
  if (node.kind === 'leaf') return [];
  return node.kind === 'map' ? node.entries : node.items.entries();
}

export function leavesOf(node: Node, found: Leaf[] = []): Leaf[] {
  if (node.kind === 'leaf') found.push(node);
  for (const [, child] of childrenOf(node)) leavesOf(child, found);
  return found;
}

/** Applies `change` to each child; `undefined` removes it. Returns the same node if nothing changed. */
export function mapChildren(node: Node, change: (child: Node, key: Key) => Node | undefined): Node {
  if (node.kind === 'leaf') return node;
  if (node.kind === 'list') {
    const items = node.items.map(change);
    const same = items.every((item, index) => item === node.items[index]);
    return same ? node : { ...node, items: items.filter((item) => item !== undefined) };
  }
  let entries: Map<string, Node> | undefined;
  node.entries.forEach((child, key) => {
    const changed = change(child, key);
    if (changed === child) return;
    entries ??= new Map(node.entries);
    if (changed) entries.set(key, changed);
    else entries.delete(key);
  });
  return entries ? { ...node, entries } : node;
}

/** Applies `change` to every node, children first. A node that aliases share is changed once, and stays shared. */
export function mapTree(root: Node, change: (node: Node) => Node): Node {
  const done = new Map<Node, Node>();
  const visit = (node: Node): Node => {
    if (!done.has(node)) done.set(node, change(mapChildren(node, visit)));
    return done.get(node) as Node;
  };
  return visit(root);
}

export function toValue(node: Node): unknown {
  if (node.kind === 'leaf') return node.value;
  if (node.kind === 'list') return node.items.map(toValue);
  const mapping: Mapping = {};
  node.entries.forEach((child, key) => setKey(mapping, key, toValue(child)));
  return mapping;
}

export interface NodeOptions {
  readonly origin: Origin;
  readonly limits: Limits;
  /** The path that the value will have in the config, for errors. */
  readonly keys?: Keys;
  /** Whether a mapping of indexes changes those items of a list below it. */
  readonly patches?: boolean;
  /** Whether a key whose value is `undefined` removes the value below it, as `!reset` does. */
  readonly resets?: boolean;
  /** What to note on each leaf. */
  readonly marks?: Pick<Leaf, 'isSecret' | 'isLiteral' | 'text' | 'recipe'>;
}

/** A mapping whose keys are all indexes changes those items, if there is a list below it. */
export function patchDirective(entries: ReadonlyMap<string, Node>): 'patch' | undefined {
  return entries.size > 0 && [...entries.keys()].every(isIndex) ? 'patch' : undefined;
}

/** Copies plain data into nodes. A key whose value is `undefined` is not set. */
export function toNode(root: unknown, { origin, limits, keys = [], patches, resets, marks }: NodeOptions): Node {
  let count = 0;
  const convert = (input: unknown, depth: number): Node => {
    const value = unwrap(input);
    if (++count > limits.values) throw overLimit(limits, 'values', keys, origin);
    if (value === UNSET) return reset(origin);
    if (!isList(value) && !isMapping(value)) return { kind: 'leaf', value, origin, ...marks };
    if (depth > limits.depth) throw overLimit(limits, 'depth', keys, origin);
    if (isList(value)) return { kind: 'list', items: Array.from(value, (item) => convert(item, depth + 1)), origin };

    const entries = new Map<string, Node>();
    for (const [key, child] of Object.entries(value)) {
      if (child !== undefined) entries.set(key, convert(child, depth + 1));
      else if (resets) entries.set(key, reset(origin));
    }
    return { kind: 'map', entries, origin, directive: patches ? patchDirective(entries) : undefined };
  };
  return convert(root, Math.max(keys.length, 1));
}
