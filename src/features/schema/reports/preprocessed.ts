import { type Keys, type Leaf, leavesOf, type Node, nodeAt, type Origin, toValue, valueAt } from '#core';
import { runOnCopy, type Shape } from '#features/schema';
import { shapeAt } from '../../../common/shapes.js';
import { isDeepStrictEqual } from '../../../platform/host/values.js';

export const MADE_BY_SCHEMA: Origin = { kind: 'default', name: 'made by the schema' };

const preprocessed = new WeakMap<Node, unknown>();

/**
 * Whether a preprocess step of a mapping above has put another value at `keys` than the layers have there, such as the
 * value of another key. The line of that node would then mislead.
 */
export function isReplacedBeforeCheck(tree: Node | undefined, root: Shape | undefined, keys: Keys): boolean {
  const leaf = nodeAt(tree, keys);
  if (leaf?.kind !== 'leaf') return false;
  return keys.some((_, depth) => {
    const [node, rest] = [nodeAt(tree, keys.slice(0, depth)) as Node, keys.slice(depth)];
    const before = shapeAt(root, keys.slice(0, depth))?.branches.find(({ steps }) => steps?.before)?.steps?.before;
    if (!before) return false;
    if (!preprocessed.has(node)) preprocessed.set(node, runOnCopy(before, toValue(node), Object.is));
    const value = valueAt(preprocessed.get(node), rest);
    // A step that only tidies a value, as by trimming it, keeps its line. So the value must be another key's.
    const isOthers = (other: Leaf): boolean => other !== leaf && Object.is(other.value, value);
    return value !== undefined && !isDeepStrictEqual(value, leaf.value) && leavesOf(node).some(isOthers);
  });
}
