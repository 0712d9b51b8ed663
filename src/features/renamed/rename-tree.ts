import {
  groupBy,
  type Key,
  type Keys,
  mapChildren,
  mapTree,
  nest,
  type Node,
  nodeAt,
  type Placed,
  printPath,
  problem,
  strongestMark,
} from '#core';
import { isSecretPath } from '../../common/secret-name.js';

export interface Rename {
  readonly from: readonly string[];
  readonly to: readonly string[];
}

/** The renames as a tree of their old paths, so that a walk over a file need not try each of them. */
export interface RenameIndex {
  rename?: Rename;
  readonly inside: Map<string, RenameIndex>;
}

/** A value that was written under an old path. */
export interface Move extends Placed {
  readonly writtenAt: Keys;
  /** How many renames it has gone through. A higher number means an older name. */
  readonly steps: number;
}

/** Takes each old key out of a tree that starts at the top of the config. A mapping is removed when its last key is. */
export function takeOldKeys(
  top: Node,
  index: RenameIndex,
  maxSteps: number,
): { rest: Node | undefined; moves: Move[] } {
  const pending: Move[] = [];
  const take = (node: Node, { rename, inside }: RenameIndex, keys: Keys, earlier?: Move): Node | undefined => {
    const visit = (child: Node, key: Key): Node | undefined => {
      const inner = inside.get(String(key));
      return inner ? take(child, inner, [...keys, key], earlier) : child;
    };
    const kept = node.kind === 'map' && inside.size > 0 ? mapChildren(node, visit) : node;
    if (kept !== node && kept.kind === 'map' && kept.entries.size === 0) return undefined;
    if (!rename) return kept;
    const steps = (earlier?.steps ?? 0) + 1;
    if (steps > maxSteps) throw problem('USAGE', 'options.renamed has a cycle', printPath(keys));
    const writtenAt = earlier ? [...earlier.writtenAt, ...keys.slice(earlier.keys.length)] : keys;
    // What was secret for its old name stays secret.
    const moved = isSecretPath(keys)
      ? mapTree(kept, (each) => ({ ...each, isSecret: strongestMark([each.isSecret, 'byName']) }))
      : kept;
    pending.push({ keys: rename.to, node: moved, writtenAt, steps });
    return undefined;
  };

  const rest = take(top, index, []);
  const moves: Move[] = [];
  // The list grows while it is walked, since a new path may have been renamed in its turn.
  for (const move of pending) {
    const node = nodeAt(take(nest([move], 0), index, [], move), move.keys);
    if (node) moves.push({ ...move, node });
  }
  return { rest, moves };
}

/** The moved values as trees that start at the top of the config, those with the oldest names first. */
export function treesOfMoves(moves: readonly Move[]): Node[] {
  const counts = new Map<string, number>();
  const batchOf = ({ keys, steps }: Move): string => {
    const path = `${steps}\0${keys.join('\0')}`;
    counts.set(path, (counts.get(path) ?? 0) + 1);
    return `${steps} ${keys.length} ${counts.get(path)}`;
  };
  const sorted = moves.toSorted((a, b) => b.steps - a.steps || a.keys.length - b.keys.length);
  return [...groupBy(sorted, batchOf).values()].map((batch) => nest(batch, 0));
}
