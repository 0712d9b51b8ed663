import { isDeepStrictEqual } from 'node:util';
import { childNode, childrenOf, isBlank, type Leaf, type Node } from './node.js';
import { withoutSmallBigInt } from './plain.js';

/** Whether two trees say the same, wherever they come from and in whatever order their keys are. */
export function saysSame(a: Node | undefined, b: Node | undefined): boolean {
  if (a === b || !a || !b) return a === b;
  if (a.kind !== b.kind || a.tag !== b.tag || a.directive !== b.directive) return false;
  if (a.kind === 'leaf')
    return (
      isBlank(a) === isBlank(b) && isDeepStrictEqual(withoutSmallBigInt(a.value), withoutSmallBigInt((b as Leaf).value))
    );
  const children = [...childrenOf(a)];
  return (
    children.length === [...childrenOf(b)].length &&
    children.every(([key, child]) => saysSame(child, childNode(b, key)))
  );
}
