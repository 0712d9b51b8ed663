import {
  aBoolean,
  allUnits,
  entriesOf,
  fields,
  find,
  findOrThrow,
  isList,
  type Keys,
  type LoadedUnit,
  parsePathOrRoot,
  type Path,
  type Store,
  unitAt,
  valueAt,
} from '#core';
import { redactedAt, secrecyOf } from '#features/secrets';
import { flatten } from '../../common/flatten.js';
import { explainLeaf, type Explanation } from './explain-leaf.js';

/** The options of `explain`. */
export interface ExplainOptions {
  /** Shows secrets. */
  reveal?: boolean;
}

export function explainPath(store: Store, path: Path, options: ExplainOptions): Explanation[] {
  fields({ reveal: aBoolean })(options, 'options');
  return explainKeys(store, parsePathOrRoot(path), options.reveal ?? false);
}

export function explainKeys(store: Store, keys: Keys, reveal: boolean): Explanation[] {
  if (keys.length === 0) return allUnits(store).flatMap((unit) => explainIn(unit, unit.at, reveal));
  findOrThrow(store, keys);
  // A list index is printed as `[0]`, even if the caller wrote `.0`.
  const start = keys.map((key, depth) =>
    depth > 0 && isList(find(store, keys.slice(0, depth))) ? Number(key) : String(key),
  );
  return explainIn(unitAt(store, keys), start, reveal);
}

function explainIn(unit: LoadedUnit, keys: Keys, reveal: boolean): Explanation[] {
  const secrecy = secrecyOf(unit);
  const value = reveal ? valueAt(unit.value, keys.slice(unit.at.length)) : redactedAt(unit, keys, secrecy);
  const leaves = entriesOf(value).length === 0 && keys.length > 0 ? [[]] : flatten(value).map(([inner]) => inner);
  return leaves.map((inner) => explainLeaf(unit, secrecy, [...keys, ...inner], reveal));
}
