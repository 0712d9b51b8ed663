import { groupBy } from './group-by.js';
import { type Node, patchDirective } from './node.js';
import type { Keys } from './plain.js';

export interface Placed {
  readonly keys: Keys;
  readonly node: Node;
}

/** One tree for nodes whose paths have the same length. */
export function nest(placed: readonly Placed[], depth: number): Node {
  const first = placed[0] as Placed;
  if (depth === first.keys.length) return first.node;
  const groups = groupBy(placed, ({ keys }) => String(keys[depth]));
  const entries = new Map([...groups].map(([key, group]) => [key, nest(group, depth + 1)]));
  return { kind: 'map', entries, origin: first.node.origin, directive: patchDirective(entries) };
}
