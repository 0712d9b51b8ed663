import { childrenOf, type Issue, type Keys, type Node, printPath } from '#core';
import { possibleBranches, type Shape } from '#features/schema';

/** A warning for each deprecated key that a layer sets. */
export function deprecatedKeys(node: Node, fullShape: Shape | undefined, keys: Keys): Issue[] {
  if (!fullShape) return [];
  const { deprecated } = fullShape.marks;
  if (deprecated && keys.length > 0 && node.origin.kind !== 'default') {
    const message = deprecated === true ? 'this key is deprecated' : `this key is deprecated: ${deprecated}`;
    return [{ message, path: printPath(keys), origin: node.origin }];
  }
  if (node.kind === 'leaf') return [];
  const shape = fullShape.narrowedTo(possibleBranches(node, fullShape).flatMap(({ branches }) => branches));
  return [...childrenOf(node)].flatMap(([key, child]) => deprecatedKeys(child, shape.child(key), [...keys, key]));
}
