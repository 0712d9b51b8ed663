import { variablesOf } from '../section/template.js';
import { namedVariables } from '../store/named-variables.js';
import type { Settings } from '../store/settings.js';
import { groupBy } from '../tree/group-by.js';
import { looseName, variablePart } from '../tree/loose-name.js';
import { type KeyPlace, type KeyReference, signatureOf } from './key-facts.js';

export interface ListedVariable {
  /** Empty if no name with the prefix would mean this key alone. */
  readonly name: string;
  readonly place: KeyPlace;
  /** Whether the key has `${NAME}` in its text, and is not set by the variable. */
  readonly isReference: boolean;
}

/** Each variable that a config would read, with the key that it is for. */
export function variablesIn(reference: KeyReference, settings: Settings): ListedVariable[] {
  const { env, interpolate } = settings;
  const named = namedVariables(settings).map(({ name, keys }) => ({
    name,
    place: reference.at(keys),
    isReference: false,
  }));
  const partOf = namePartsOf([...reference.sections.keys()]);

  const prefixed = (
    place: KeyPlace,
    parts: readonly (string | undefined)[],
    above: readonly string[],
  ): ListedVariable[] => {
    const { keys, node, shape } = place;
    const names = reference.namesIn(place, above);
    if (names.length > 0) {
      const inner = namePartsOf(names);
      return names.flatMap((key) =>
        prefixed(reference.child(place, key), [...parts, inner(key)], [...above, signatureOf(shape)]),
      );
    }
    const isEmptySection = keys.length === 1 && (node ? node.kind === 'map' : shape?.takes('object') !== false);
    return isEmptySection
      ? []
      : [{ name: parts.includes(undefined) ? '' : env?.prefix + parts.join('__'), place, isReference: false }];
  };
  const inSections = [...reference.sections].flatMap(([name, place]) => [
    ...(env?.prefix === undefined ? [] : prefixed(place, [partOf(name)], [])),
    ...(interpolate && place.node ? variablesOf(place.node, place.keys) : []).map(([variable, keys]) => ({
      name: variable,
      place: reference.at(keys),
      isReference: true,
    })),
  ]);
  return [...named, ...inSections];
}

/** Returns a function that gives a key's part of a variable's name, or undefined if no part would match it alone. */
function namePartsOf(keys: readonly string[]): (key: string) => string | undefined {
  const alike = groupBy(keys, looseName);
  return (key) => (/^[\w-]+$/.test(key) && alike.get(looseName(key))?.length === 1 && variablePart(key)) || undefined;
}
