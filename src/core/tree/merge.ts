import deepmerge from 'deepmerge';
import { problem } from '../errors.js';
import { isBlank, type ListNode, mapChildren, type MapNode, type Node } from './node.js';
import { printPath } from './path.js';
import type { Keys } from './plain.js';

/** Merges `upper` over `lower`. This is the only merge: layers, inheritance and the public `merge` all use it. */
export function mergeNodes(lower: Node | undefined, upper: Node, keys: Keys): Node {
  if (!lower) return upper;
  if (lower.kind === 'leaf' && lower.failure?.mayBeCollection && needsLower(upper)) return lower;
  if (isBlank(upper) && !upper.directive && lower.kind !== 'leaf') return lower;
  if (upper.kind === 'map' && lower.kind === 'map' && (!upper.directive || upper.directive === 'patch')) {
    return {
      ...lower,
      origin: upper.origin,
      text: undefined,
      written: undefined,
      entries: mergeEntries(lower, upper, keys),
    };
  }
  if (upper.kind === 'map' && lower.kind === 'list' && upper.directive === 'patch') return patch(lower, upper, keys);
  if (upper.kind === 'list' && upper.directive === 'append') {
    if (lower.kind === 'list')
      return {
        ...lower,
        origin: upper.origin,
        text: undefined,
        written: undefined,
        items: lower.items.concat(upper.items),
      };
    if (lower.kind === 'map' || lower.value !== null) {
      throw problem(
        'INVALID',
        '!append extends a list, but the value below it is not one',
        printPath(keys),
        upper.origin,
      );
    }
  }
  // A mapping or list that is set after a !reset must not merge with anything, not even with a value that is inherited
  // later.
  return replacing(
    lower,
    lower.directive === 'reset' && upper.kind !== 'leaf' ? { ...upper, directive: 'override' } : upper,
  );
}

/**
 * A `!reset` stays in the tree until inheritance is done, so that it can remove a key that is inherited from a base.
 */
export function withoutResets(node: Node): Node | undefined {
  if (node.directive === 'reset') return undefined;
  return node.kind === 'leaf' ? node : mapChildren(node, withoutResets);
}

/** Whether a node would merge with a mapping or list below it, or take its type from there. */
function needsLower(node: Node): boolean {
  if (node.directive === 'override' || node.directive === 'reset') return false;
  return node.kind === 'map' || node.directive === 'append' || node.text !== undefined || isBlank(node);
}

function replacing(lower: Node, upper: Node): Node {
  return { ...upper, replaced: upper.replaced ? replacing(lower, upper.replaced) : lower };
}

// deepmerge drops keys such as `constructor` and treats `__proto__` as a prototype, so each key is passed with a
// prefix.
function mergeEntries(lower: MapNode, upper: MapNode, keys: Keys): Map<string, Node> {
  // It gets only the keys that the upper layer has, since a small overlay often lies over a large file.
  const [below, above]: [Record<string, Node>, Record<string, Node>] = [{}, {}];
  upper.entries.forEach((node, key) => {
    above[`.${key}`] = node;
    if (lower.entries.has(key)) below[`.${key}`] = lower.entries.get(key) as Node;
  });
  const merged = deepmerge<Record<string, Node>>(below, above, {
    clone: false,
    isMergeableObject: () => true,
    customMerge: (key) => (a: Node, b: Node) => mergeNodes(a, b, [...keys, key.slice(1)]),
  });
  const entries = new Map(lower.entries);
  for (const key of Object.keys(merged)) entries.set(key.slice(1), merged[key] as Node);
  return entries;
}

function patch(list: ListNode, changes: MapNode, keys: Keys): ListNode {
  const items = [...list.items];
  for (const [key, item] of [...changes.entries].sort(([a], [b]) => Number(a) - Number(b))) {
    const index = Number(key);
    if (index > items.length) {
      const message = `the index is past the end of the list, whose next free index is ${items.length}`;
      throw problem('INVALID', message, printPath([...keys, index]), item.origin);
    }
    items[index] = mergeNodes(items[index], item, [...keys, index]);
  }
  return { ...list, text: undefined, written: undefined, items };
}
