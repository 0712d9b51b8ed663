import { flatten } from '../../common/flatten.js';
import { aBoolean, fields } from '../../core/checks.js';
import { atCaller } from '../../core/errors.js';
import { allUnits, find, findOrThrow, redactedAt, unitAt } from '../../core/store/lookup.js';
import { storeOf } from '../../core/store/store-of.js';
import type { Store } from '../../core/store/store.js';
import { type LoadedUnit, secrecyOf } from '../../core/store/unit.js';
import { parsePathOrRoot, type Path } from '../../core/tree/path.js';
import { entriesOf, isList, type Keys, valueAt } from '../../core/tree/plain.js';
import type { AnyConfig } from '../../types/config.js';
import { explainLeaf, type Explanation } from './explain-leaf.js';

/** The options of `explain`. */
export interface ExplainOptions {
  /** Shows secrets. */
  reveal?: boolean;
}

/** For each leaf under a path: its value, where that came from, and the values that it won over. */
export function explain(config: AnyConfig, path: Path = [], options: ExplainOptions = {}): Explanation[] {
  const store = storeOf(config);
  fields({ reveal: aBoolean })(options, 'options');
  return atCaller(() => explainKeys(store, parsePathOrRoot(path), options.reveal ?? false));
}

export function explainKeys(store: Store, keys: Keys, reveal: boolean): Explanation[] {
  if (keys.length === 0) return allUnits(store).flatMap((unit) => explainIn(unit, unit.at, reveal));
  findOrThrow(store, keys);
  // An index prints as [0], however it was asked for.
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
