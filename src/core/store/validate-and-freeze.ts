// This folder takes layers to a value. It lays variables over files, heirs over their bases, and expands references, which
// gives a merged section. A unit is what one schema then judges: one section, or under `schema` all of them.

import { applySchema } from '../../features/schema/apply-schema.js';
import type { Outputs } from '../../features/schema/outputs.js';
import { isDeepStrictEqual } from '../../platform/host/values.js';
import { throwAll } from '../errors.js';
import { freeze, type SameInstance, toFrozenValue } from '../tree/freeze.js';
import { emptyMap, type Leaf, leavesOf, NO_LAYER, type Node, toValue } from '../tree/node.js';
import { builtInType } from '../tree/plain.js';
import type { LoadedUnit, Unit } from './unit.js';

/** Validates and freezes a unit. Whatever is the same as in `previous`, or has the same input as in `last`, stays. */
export function validateAndFreeze(unit: Unit, previous?: LoadedUnit, last?: Outputs): LoadedUnit {
  const { schema, sections } = unit;
  const warnings = sections.flatMap((section) => section.warnings);
  const isSameInstance = instanceComparer(unit.tree, previous?.tree);
  if (schema) {
    const { tree, outputs, warnings: more } = applySchema(unit, schema, last, isSameInstance);
    const value = freeze(outputs.output, previous?.value, isSameInstance);
    return { ...unit, tree, outputs, value, warnings: [...warnings, ...more] };
  }
  throwAll(sections.flatMap(({ errors }) => errors));
  const tree = unit.tree ?? emptyMap(NO_LAYER);
  return {
    ...unit,
    warnings,
    value: previous ? freeze(toValue(tree), previous.value, isSameInstance) : toFrozenValue(tree),
  };
}

/**
 * Tags and schemas make their instances anew on each run. Two that look equal may still differ in private fields, so
 * they must be of a built-in type, or made by a tag from the same input. One that a program set is always itself.
 */
export function instanceComparer(tree: Node | undefined, previousTree: Node | undefined): SameInstance {
  let leaves: Map<unknown, Leaf> | undefined;
  return (next, previous) => {
    if (!isDeepStrictEqual(next, previous)) return false;
    leaves ??= new Map(
      [previousTree, tree].flatMap((each) => (each ? leavesOf(each) : [])).map((leaf) => [leaf.value, leaf]),
    );
    const [leaf, type] = [leaves.get(next), builtInType(next)];
    if (leaf?.origin.kind === 'runtime') return false;
    if (type === 'URL') return (next as URL).href === (previous as URL).href;
    if (leaf?.recipe) return isDeepStrictEqual(leaf.recipe, leaves.get(previous)?.recipe);
    return /^(?:Date|RegExp|Uint8Array|Map|Set)$/.test(type);
  };
}
