// This folder takes layers to a value. It lays variables over files, heirs over their bases, and expands references, which
// gives a merged section. A unit is what one schema then judges: one section, or under `schema` all of them.

import { isDeepStrictEqual } from 'node:util';
import { throwAll } from '../error.js';
import { freeze, type SameInstance, toFrozenValue } from '../tree/freeze.js';
import { asWritten, childrenOf, type Leaf, leavesOf, type Node, toValue } from '../tree/node.js';
import { builtInType, isObject, type Key } from '../tree/plain.js';
import { applySchema } from './apply-schema.js';
import type { LoadedUnit, Unit } from './unit.js';

/** Validates and freezes a unit. Whatever is the same as in `previous` keeps its identity. */
export function finish(unit: Unit, previous: LoadedUnit | undefined): LoadedUnit {
  const { schema, sections } = unit;
  const warnings = sections.flatMap((section) => section.warnings);
  if (!schema) throwAll(sections.flatMap(({ errors }) => errors));
  if (!schema && !previous && unit.tree) return { ...unit, warnings, value: toFrozenValue(unit.tree) };
  const {
    tree,
    output,
    warnings: more,
  } = schema
    ? applySchema(unit, schema)
    : { tree: unit.tree, output: unit.tree ? toValue(unit.tree) : {}, warnings: [] };
  const value = freeze(output, previous?.value, sameInstance(tree, previous?.tree));
  return { ...unit, tree, value, warnings: [...warnings, ...more] };
}

/**
 * `finish` for a reload. A schema may give something new on each run, such as a random default, so the value is kept if
 * the schema's input is the same.
 */
export function refresh(unit: Unit, previous: LoadedUnit | undefined): LoadedUnit {
  const loaded = finish(unit, previous);
  return previous && isSameTree(loaded.tree, previous.tree) ? { ...loaded, value: previous.value } : loaded;
}

function isSameTree(a: Node | undefined, b: Node | undefined): boolean {
  if (a === b || !a || !b) return a === b;
  if (a.kind === 'leaf' && b.kind === 'leaf') {
    if (isObject(a.value)) return a.value === b.value || sameInstance(a, b)(a.value, b.value as object);
    return Object.is(a.value, b.value) && asWritten(a) === asWritten(b);
  }
  const [ours, theirs] = [[...childrenOf(a)], [...childrenOf(b)]];
  const isSameChild = ([key, child]: [Key, Node], index: number): boolean =>
    key === theirs[index]?.[0] && isSameTree(child, theirs[index][1]);
  return a.kind === b.kind && ours.length === theirs.length && ours.every(isSameChild);
}

/**
 * Tags and schemas make their instances anew on each run. Two that look equal may still differ in private fields, so
 * they must be of a built-in type, or made by a tag from the same input. One that a program set is always itself.
 */
function sameInstance(tree: Node | undefined, previousTree: Node | undefined): SameInstance {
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
