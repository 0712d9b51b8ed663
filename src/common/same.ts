import {
  childNode,
  childrenOf,
  entriesOf,
  isBlank,
  isCollection,
  isInstance,
  isList,
  type Leaf,
  type Node,
  type SameInstance,
  withoutSmallBigInt,
} from '#core';
import { isDeepStrictEqual } from '../platform/host/values.js';

/** Whether two trees have the same content. Origins and the order of keys are ignored. */
export function isSameTree(a: Node | undefined, b: Node | undefined): boolean {
  if (a === b || !a || !b) return a === b;
  if (a.kind !== b.kind || a.tag !== b.tag || a.directive !== b.directive) return false;
  if (a.kind === 'leaf')
    return (
      isBlank(a) === isBlank(b) && isDeepStrictEqual(withoutSmallBigInt(a.value), withoutSmallBigInt((b as Leaf).value))
    );
  const children = [...childrenOf(a)];
  return (
    children.length === [...childrenOf(b)].length &&
    children.every(([key, child]) => isSameTree(child, childNode(b, key)))
  );
}

/** Whether two values have the same keys in the same order, and the same leaves. */
export function isSameData(a: unknown, b: unknown, isSameInstance: SameInstance): boolean {
  if (Object.is(a, b)) return true;
  if (isInstance(a)) return isInstance(b) && isSameInstance(a, b);
  if (!isCollection(a) || !isCollection(b) || isList(a) !== isList(b)) return false;
  const [ours, theirs] = [entriesOf(a), entriesOf(b)];
  return (
    ours.length === theirs.length &&
    ours.every(
      ([key, child], index) => key === theirs[index]?.[0] && isSameData(child, theirs[index][1], isSameInstance),
    )
  );
}
