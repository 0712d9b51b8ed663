import type { Settings } from '#core';
import { nameTableOf } from '#features/variables';
import { referredVariables } from '../common/template.js';
import { interpolates } from '../features/references/options.js';
import { envOf } from '../features/variables/options.js';
import { type KeyPlace, type KeyReference, signatureOf } from './key-facts.js';

export interface ListedVariable {
  /** Empty if every name with the prefix would be ambiguous for this key. */
  readonly name: string;
  readonly place: KeyPlace;
  /** Whether the key has `${NAME}` in its text, and is not set by the variable. */
  readonly isReference: boolean;
}

/** Each environment variable that a config would read, with the key that it is for. */
export function listVariables(reference: KeyReference, settings: Settings): ListedVariable[] {
  const [env, interpolate] = [envOf(settings), interpolates(settings)];
  const table = nameTableOf(reference.pipeline, settings);
  const named = table.named.map(({ name, keys }) => ({ name, place: reference.at(keys), isReference: false }));

  const prefixed = (place: KeyPlace, above: readonly string[]): ListedVariable[] => {
    const names = reference.namesIn(place, above);
    const entry = reference.entryOf(place, above);
    const inner = [
      ...names.map((key) => reference.child(place, key)),
      ...(entry && !place.shape?.types?.has('array') ? [entry] : []),
    ];
    const own = { name: table.prefixedNameOf(place.keys) ?? '', place, isReference: false };
    return [
      ...(names.length === 0 ? [own] : []),
      ...inner.flatMap((child) => prefixed(child, [...above, signatureOf(place.shape)])),
    ];
  };
  const inSections = [...reference.sections.values()].flatMap((place) => [
    ...(env?.prefix === undefined ? [] : prefixed(place, [])),
    ...(interpolate && place.node ? referredVariables(place.node, place.keys) : []).map(([variable, keys]) => ({
      name: variable,
      place: reference.at(keys),
      isReference: true,
    })),
  ]);
  return [...named, ...inSections];
}
