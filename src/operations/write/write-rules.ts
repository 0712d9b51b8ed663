// Deciding what to write involves comparing values, which can go wrong. So each result is checked here, under the lock,
// against the files as they are then. A write that breaks a rule is refused, and every byte stays.
import {
  asWritten,
  type ConfigFile,
  entriesOf,
  groupBy,
  type Keys,
  type Leaf,
  leavesOf,
  type Node,
  nodeAt,
  type Pipeline,
  printPath,
  problem,
  quietly,
  startsWith,
  type Store,
} from '#core';
import { REDACTED, Secrecy } from '#features/secrets';
import { isTemplate } from '../../common/template.js';
import { findKeptSecrets, secretLeavesIn } from './kept-secrets.js';
import { Reading } from './reading.js';
import { COPIES_SECRET, HIDES_SECRET } from './write-back.js';

/** What a caller has asked of one file. Paths start at the top of the config. */
export interface Request {
  readonly set: Keys[];
  readonly removed: Keys[];
  /** The lists that have got an item. */
  readonly appended: Keys[];
}

/** A write, with the section before and after it. */
export interface WriteResult {
  readonly store: Store;
  readonly name: string;
  readonly target: ConfigFile;
  readonly request: Request;
  /** What was written inside a mapping or list, without `exact`. Paths start at the top of the file. */
  readonly nested: readonly { readonly path: Keys; readonly node: Node }[];
  /** The file's own text as trees, and a pass over all layers. */
  readonly before: { readonly trees: readonly Node[]; readonly pipeline: Pipeline };
  readonly after: { readonly trees: readonly Node[]; readonly pipeline: Pipeline };
}

type Violation = readonly [keys: Keys, message: string];

/** A number with fewer digits is more likely to equal a secret by chance. */
const SMALLEST_SECRET_NUMBER = 100_000;

export function throwIfRuleIsBroken(result: WriteResult): void {
  const [keys, message] = lostKey(result) ?? lostItems(result) ?? secretMovedIn(result) ?? secretRedacted(result) ?? [];
  if (keys && message) throw problem('WRITE', message, printPath(keys), { kind: 'file', file: result.target.path });
}

/** Setting a key inside a value that a reference gives replaces that value, and so all its other keys. */
function lostKey({ name, request, before, after }: WriteResult): Violation | undefined {
  const [set, { removed }] = [[...request.set, ...request.appended], request];
  if (!set.some((keys) => keys.length > 1)) return undefined;
  const [old, next] = [before, after].map(({ pipeline }) => quietly(() => pipeline.resolve(name).tree));
  const changed = new Set([...set, ...removed].flatMap((keys) => keys.join('\0')));
  const parents = new Map(
    set
      .flatMap((keys) => keys.slice(1).map((_, depth) => keys.slice(0, depth + 1)))
      .map((keys) => [keys.join('\0'), keys]),
  );
  for (const keys of parents.values()) {
    const [was, is] = [nodeAt(old, keys.slice(1)), nodeAt(next, keys.slice(1))];
    const isReplaced = keys.some((_, depth) => changed.has(keys.slice(0, depth + 1).join('\0')));
    if (
      was?.kind !== 'map' ||
      is?.kind !== 'map' ||
      isReplaced ||
      !isTemplate(quietly(() => nodeAt(before.pipeline.merge(name).tree, keys.slice(1))))
    )
      continue;
    const lost = [...was.entries.keys()].find((key) => !is.entries.has(key) && !changed.has([...keys, key].join('\0')));
    if (lost !== undefined)
      return [
        keys,
        `a reference gives this mapping, so setting one key would lose ${printPath([lost])}; set the whole mapping, or change the one that it refers to`,
      ];
  }
  return undefined;
}

/** After an `append`, the next start must still read the items that were there. */
function lostItems({ store, name, target, request, before, after }: WriteResult): Violation | undefined {
  const replaced = [...request.removed, ...request.set];
  const lists = request.appended.filter(
    (keys) => !replaced.some((other) => startsWith(keys, other) || startsWith(other, keys)),
  );
  if (lists.length === 0) return undefined;
  const [old, next] = [before, after].map(({ pipeline }) => Reading.ofSection(store, pipeline, name));
  const lost = lists.find((keys) => {
    const [was, is] = [old?.at(keys.slice(1)).node, next?.at(keys.slice(1)).node];
    if (is?.kind !== 'list' || !is.items.some(({ origin }) => origin.file === target.path)) return false;
    const count = was?.kind === 'list' ? was.items.length : entriesOf(old?.at(keys.slice(1)).value).length;
    return is.items.length < count + lists.filter((other) => startsWith(other, keys)).length;
  });
  return (
    lost && [
      lost,
      'the list gets its items from a default or a reference above it, which this would replace; set the whole list',
    ]
  );
}

function secretMovedIn({ target, nested, before }: WriteResult): Violation | undefined {
  if (nested.length === 0) return undefined;
  const inFile = new Set(before.trees.flatMap((tree) => leavesOf(tree)).map(asWritten));
  const isNew = (leaf: Leaf): boolean =>
    (typeof leaf.value === 'string' || Math.abs(Number(leaf.value)) >= SMALLEST_SECRET_NUMBER) &&
    !inFile.has(asWritten(leaf));
  let holdsKeptSecret: ((text: string) => boolean) | undefined;
  for (const { path, node } of nested) {
    const suspects = leavesOf(node).filter(isNew).map(asWritten);
    if (suspects.some((text) => (holdsKeptSecret ??= findKeptSecrets(before.pipeline, target))(text)))
      return [[...target.at, ...path], `${COPIES_SECRET}. If this is intended, pass { exact: true } to file.set`];
  }
  return undefined;
}

/** The secret may have moved, as when an item of a redacted list is removed, so its path cannot be used to find it. */
function secretRedacted({ store, name, target, request, before, after }: WriteResult): Violation | undefined {
  const countIn = (trees: readonly Node[]): number =>
    trees.flatMap((tree) => leavesOf(tree)).filter(({ value }) => typeof value === 'string' && value.includes(REDACTED))
      .length;
  if (countIn(after.trees) <= countIn(before.trees)) return undefined;
  const secretsOf = ({ trees, pipeline }: WriteResult['before']): string[] => {
    const inSection = quietly(() => pipeline.resolve(name).tree);
    const all = [...trees.map((tree) => [tree, target.at] as const), [inSection, [name]] as const];
    return all.flatMap(([tree, at]) => secretLeavesIn(tree, at, new Secrecy(store.settings, at, tree))).map(asWritten);
  };
  const remaining = groupBy(secretsOf(after), (text) => text);
  const isRemoved = secretsOf(before).some((text) => remaining.get(text)?.pop() === undefined);
  return isRemoved ? [request.set[0] ?? request.appended[0] ?? [name], HIDES_SECRET] : undefined;
}
