import { isDeepStrictEqual } from '../../platform/host/values.js';
import { throwAll } from '../errors.js';
import { freeze, type SameInstance, toFrozenValue } from '../tree/freeze.js';
import { emptyMap, type Leaf, leavesOf, NO_LAYER, type Node, toValue } from '../tree/node.js';
import { builtInType, childValue, entriesOf, isCollection, isInstance, isList } from '../tree/plain.js';
import { entriesOfUnit, type LoadedUnit, type Unit } from './unit.js';

/** Gives a unit its final value. Each part that is the same as in `previous` stays the same object. */
export function validateAndFreeze(unit: Unit, previous?: LoadedUnit, memory?: unknown): LoadedUnit {
  const { sections, pipeline } = unit;
  const warnings = sections.flatMap((section) => section.warnings);
  const isSameInstance = instanceComparer(unit.tree, previous?.tree);
  const validated = pipeline.settings.validator?.validate(unit, memory, isSameInstance);
  if (validated) {
    const value = freeze(validated.value, previous?.value, isSameInstance);
    return { ...unit, ...validated, value, warnings: [...warnings, ...validated.warnings] };
  }
  throwAll(sections.flatMap(({ errors }) => errors));
  const tree = unit.tree ?? emptyMap(NO_LAYER);
  const value = previous ? freeze(toValue(tree), previous.value, isSameInstance) : toFrozenValue(tree);
  return { ...unit, value, warnings };
}

/** Gives each section that is a list its `clear`. It stays a frozen array, and the property is not enumerable. */
export function withClearableLists(unit: LoadedUnit, clear: (section: string) => void): LoadedUnit {
  const lacksClear = (value: unknown): value is unknown[] => isList(value) && !Object.hasOwn(value, 'clear');
  const entries = entriesOfUnit(unit);
  if (!entries.some(([, value]) => lacksClear(value))) return unit;
  const sections = entries.map(([name, value]): [string, unknown] => [
    name,
    lacksClear(value) ? Object.freeze(Object.defineProperty([...value], 'clear', { value: () => clear(name) })) : value,
  ]);
  return { ...unit, value: unit.at.length > 0 ? sections[0]?.[1] : Object.freeze(Object.fromEntries(sections)) };
}

/**
 * Tags and schemas create new instances on each run. Two that look equal may still differ in private fields, so they
 * count as the same only if they are of a built-in type, or were made by a tag from the same input. An instance that a
 * program set at run time is never replaced by an equal one.
 */
export function instanceComparer(tree: Node | undefined, previousTree: Node | undefined): SameInstance {
  let leaves: Map<unknown, Leaf> | undefined;
  // What a Map or Set holds may have private fields too.
  const isSameInside = (a: unknown, b: unknown): boolean =>
    Object.is(a, b) ||
    (isInstance(a)
      ? isInstance(b) && isSame(a, b)
      : isCollection(a) && entriesOf(a).every(([key, child]) => isSameInside(child, childValue(b, key))));
  const isSame: SameInstance = (next, previous) => {
    if (!isDeepStrictEqual(next, previous)) return false;
    leaves ??= new Map(
      [previousTree, tree].flatMap((each) => (each ? leavesOf(each) : [])).map((leaf) => [leaf.value, leaf]),
    );
    const [leaf, type] = [leaves.get(next), builtInType(next)];
    if (leaf?.origin.kind === 'runtime') return false;
    if (type === 'URL' || type === 'URLSearchParams') return (next as URL).toString() === (previous as URL).toString();
    if (leaf?.recipe) return isDeepStrictEqual(leaf.recipe, leaves.get(previous)?.recipe);
    if (type === 'Map' || type === 'Set')
      return isSameInside([...(next as Set<unknown>)], [...(previous as Set<unknown>)]);
    return /^(?:Date|RegExp|Uint8Array)$/.test(type);
  };
  return isSame;
}
