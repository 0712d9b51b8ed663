import type { Issue } from '../error.js';
import { childrenOf, type Node } from '../tree/node.js';
import { printPath } from '../tree/path.js';
import type { Keys } from '../tree/plain.js';
import { possibleBranches } from './settle.js';
import type { Shape } from './shape.js';

/** A key that has an `env` mark. */
export interface MarkedKey {
  /** From where the schema stands. `*` is any item of a list, or any key of a record. */
  readonly keys: readonly string[];
  readonly names: readonly string[];
  /** Whether it is inside a list or a record, and so is no one key. */
  readonly isRepeated: boolean;
}

/** A lazy schema can make new parts for ever. */
const MOST_PARTS = 100_000;
const DEEPEST = 32;

export function keysWithVariables(root: Shape): MarkedKey[] {
  const found: MarkedKey[] = [];
  let visits = 0;
  // A recursive schema is followed once around, as the marks further in would name the same variables again.
  const visit = (shape: Shape | undefined, keys: string[], isRepeated: boolean, above: readonly unknown[]): void => {
    if (!shape || ++visits > MOST_PARTS || keys.length > DEEPEST) return;
    const { env: names } = shape.marks;
    if (names) found.push({ keys, names, isRepeated });
    const branches = shape.branches.filter(({ named, rest }) => !above.includes(named ?? rest));
    const inside = [...above, ...branches.flatMap(({ named, rest }) => named ?? rest ?? [])];
    const objects = shape.narrowedTo(branches.filter(({ isRecord }) => !isRecord));
    for (const key of objects.keys) visit(objects.child(key), [...keys, key], isRepeated, inside);
    for (const { items = [], rest, named = {}, isRecord } of branches) {
      const others = new Set([...items, rest, ...(isRecord ? Object.values(named) : [])]);
      for (const other of others) if (other) visit(shape.of(other), [...keys, '*'], true, inside);
    }
  };
  visit(root, [], false, []);
  return found;
}

/** A warning for each deprecated key that a layer sets. */
export function deprecatedKeys(node: Node, given: Shape | undefined, keys: Keys): Issue[] {
  if (!given) return [];
  const { deprecated } = given.marks;
  if (deprecated && keys.length > 0 && node.origin.kind !== 'default') {
    const message = deprecated === true ? 'this key is deprecated' : `this key is deprecated: ${deprecated}`;
    return [{ message, path: printPath(keys), origin: node.origin }];
  }
  if (node.kind === 'leaf') return [];
  const shape = given.narrowedTo(possibleBranches(node, given).flatMap(({ branches }) => branches));
  return [...childrenOf(node)].flatMap(([key, child]) => deprecatedKeys(child, shape.child(key), [...keys, key]));
}
