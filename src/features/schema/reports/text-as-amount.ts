import { childNode, childrenOf, childValue, type Keys, type Node, printPath, problem } from '#core';
import { BASE_UNITS, chooseBranch, defaultNode, type Shape } from '#features/schema';

/**
 * Zod's `default` skips the schema, so a default such as `'5s'` would stay a string. The compiler reports this mistake,
 * but only to TypeScript users.
 */
export function refuseTextAsAmount(given: Node | undefined, shape: Shape | undefined, keys: Keys): void {
  if (!shape) return;
  const { preset, marks } = shape;
  if (
    !given &&
    preset &&
    !preset.isInput &&
    childValue(BASE_UNITS, marks.typeName ?? '') &&
    typeof preset.read() === 'string'
  ) {
    const message = `the default of ${printPath(keys.slice(-1))} is text, which .default() does not read as a ${marks.typeName}; use .prefault()`;
    throw problem('USAGE', message, printPath(keys));
  }
  const node = given ?? (preset?.isInput ? defaultNode(preset.read()) : undefined);
  if (!node || node.kind === 'leaf') return;
  const branch = chooseBranch(node, shape, keys).shape;
  for (const key of new Set([...branch.keys, ...[...childrenOf(node)].map(([each]) => each)]))
    refuseTextAsAmount(childNode(node, key), branch.child(key), [...keys, key]);
}
