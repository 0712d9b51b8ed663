import {
  childrenOf,
  type Feature,
  type Finding,
  type Keys,
  type MergedSection,
  type Node,
  notice,
  type Pipeline,
  printPath,
  quietly,
  toValue,
} from '#core';
import { chooseBranch, chooseReadings } from './choose-readings.js';
import { schemasOf } from './options.js';
import type { Shape } from './shape.js';

/** The notices about schemas. Validation itself is not a hook: see `Validator`. */
export const schemaFeature: Feature = {
  lint: (pipeline, sections) => caughtTexts(pipeline, sections),
};

const CAUGHT = "the text does not fit, so the schema's catch gives the value; correct the text, or unset it";

/** Text from outside that a `.catch()` or a fallback replaces. */
function caughtTexts(pipeline: Pipeline, merged: readonly MergedSection[]): Finding[] {
  const schemas = schemasOf(pipeline.settings);
  if (![schemas.whole, ...schemas.sections.values()].some((schema) => schema?.survey.hasCatch)) return [];
  const visit = (node: Node, shape: Shape | undefined, keys: Keys): Finding[] => {
    if (!shape) return [];
    if (node.text !== undefined && shape.catches?.(toValue(chooseReadings(node, shape, keys) ?? node))?.issues)
      return [notice(CAUGHT, printPath(keys), node.origin)];
    if (node.kind === 'leaf') return [];
    const branch = shape.branches.length > 1 ? chooseBranch(node, shape, keys).shape : shape;
    return [...childrenOf(node)].flatMap(([key, child]) => visit(child, branch.child(key), [...keys, key]));
  };
  return merged.flatMap(({ name }) => {
    const tree = quietly(() => pipeline.resolve(name).tree);
    return (tree && quietly(() => visit(tree, schemas.of(name)?.shape, [name]))) ?? [];
  });
}
