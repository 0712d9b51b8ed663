import { childNode, emptyMap, isBlank, type Keys, NO_LAYER, type Node, nodeAt, topOfSections, toValue } from '#core';
import { markApplies } from '../../common/shapes.js';
import { chooseBranch, possibleBranches } from './choose-readings.js';
import type { Branch } from './description.js';
import type { MarkedKey } from './marked-keys.js';
import { withRequiredMappings } from './required-mappings.js';
import type { Shape } from './shape.js';

/**
 * Finds the option that applies in each union that has marks, and puts it in `choices`. Each option is tried with the
 * variables of its own marks, since those may be what makes it fit. `treeOf` merges a section under the choices so far.
 */
export function chooseBranches(
  marked: readonly MarkedKey[],
  choices: Map<string, unknown>,
  sections: readonly string[],
  treeOf: (section: string) => Node | undefined,
): void {
  const treeAt = ([name, ...keys]: readonly string[]): Node | undefined =>
    name === undefined
      ? topOfSections(
          sections.map((each) => [each, treeOf(each)] as const).filter((entry): entry is [string, Node] => !!entry[1]),
        )
      : nodeAt(treeOf(name), keys);
  const decided = new Set<string>();
  for (const { conditions } of marked.filter(({ isRepeated }) => !isRepeated)) {
    conditions.forEach(({ at, union }, depth) => {
      const path = at.join('\0');
      if (decided.has(path) || !markApplies({ conditions: conditions.slice(0, depth) }, choices)) return;
      decided.add(path);
      let best = { option: undefined as unknown, distance: Infinity };
      for (const option of new Set(union.branches.filter(({ named }) => named).map((branch) => branch.option))) {
        choices.set(path, option);
        const distance = distanceOf(treeAt(at), union, option, at);
        if (distance < best.distance) best = { option, distance };
        if (distance === 0) break;
      }
      choices.set(path, best.option);
    });
  }
}

/**
 * How badly the value fits one option of a union: 0 if the option accepts it. Infinity if the option cannot apply, as
 * when its discriminator key is missing.
 */
function distanceOf(tree: Node | undefined, union: Shape, option: unknown, at: Keys): number {
  if (tree && tree.kind !== 'map' && !isBlank(tree)) return Infinity;
  const [branch] = union.branches.filter((each) => each.option === option);
  const optionShape = union.narrowedTo([branch as Branch]);
  const node =
    withRequiredMappings(tree?.kind === 'map' ? tree : undefined, optionShape, () => true) ?? emptyMap(NO_LAYER);
  const missing = optionShape.keys.filter((key) => !childNode(node, key) && optionShape.requires(key));
  if (missing.some((key) => optionShape.child(key)?.values?.length === 1)) return Infinity;
  const isPossible = possibleBranches(node, union).some(({ branches }) =>
    branches.some((each) => each.option === option),
  );
  const issueCount = branch?.runAlone
    ? (branch.runAlone(toValue(chooseBranch(node, optionShape, at).node))?.issues?.length ?? 0)
    : missing.length;
  return issueCount + (isPossible ? 0 : Number.MAX_SAFE_INTEGER / 2);
}
