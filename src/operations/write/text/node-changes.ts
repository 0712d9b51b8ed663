import {
  childNode,
  childrenOf,
  isIndex,
  type Key,
  type Keys,
  type ListNode,
  type MapNode,
  type Node,
  type Origin,
} from '#core';
import { isSameTree } from '../../../common/same.js';

/** One step from a mapping or list to another. With no `node` it is a removal. */
export interface Difference {
  readonly key: Key;
  readonly node?: Node;
  readonly isInserted?: boolean;
}

/** A copy of `root` with `value` at `keys`, or without that key. A missing parent is a list if its key is a number. */
export function withNode(
  root: Node | undefined,
  keys: Keys,
  value: Node | undefined,
  refusal: (message: string) => Error,
): Node {
  const [key, ...rest] = keys;
  if (key === undefined) return value as Node;
  if (root?.kind === 'leaf' && root.value !== null)
    throw refusal('a value on the path is neither a mapping nor a list');
  const child = rest.length > 0 ? withNode(childNode(root, key), rest, value, refusal) : value;
  const origin: Origin = { kind: 'runtime' };
  const empty: MapNode | ListNode =
    typeof key === 'number' ? { kind: 'list', items: [], origin } : { kind: 'map', entries: new Map(), origin };
  const parent = root && root.kind !== 'leaf' ? root : empty;

  if (parent.kind === 'list') {
    const { items } = parent;
    if (!isIndex(key) || Number(key) > items.length) throw refusal(`the list takes an index from 0 to ${items.length}`);
    return { ...parent, items: items.toSpliced(Number(key), 1, ...(child ? [child] : [])) };
  }
  const entries = new Map(parent.entries);
  if (child) entries.set(String(key), child);
  else entries.delete(String(key));
  return { ...parent, entries };
}

/** The steps from one mapping or list to another of its kind, to be taken in order. Removals come last. */
export function differences(old: Node, next: Node): Difference[] {
  const changed = (children: [Key, Node][]): Difference[] =>
    children.filter(([key, node]) => !isSameTree(childNode(old, key), node)).map(([key, node]) => ({ key, node }));
  const [before, after] = [[...childrenOf(old)], [...childrenOf(next)]];
  if (old.kind === 'map')
    return [...changed(after), ...before.filter(([key]) => !childNode(next, key)).map(([key]) => ({ key }))];

  // Items at the end of both lists need no edit, even if their index changes.
  let tail = 0;
  while (
    tail < Math.min(before.length, after.length) &&
    isSameTree(before.at(-1 - tail)?.[1], after.at(-1 - tail)?.[1])
  )
    tail++;
  const shared = Math.min(before.length, after.length) - tail;
  return [
    ...changed(after.slice(0, shared)),
    ...after.slice(shared, after.length - tail).map(([key, node]) => ({ key, node, isInserted: true })),
    ...before.slice(shared, before.length - tail).map(() => ({ key: shared })),
  ];
}
