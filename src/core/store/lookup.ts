import { atCaller, attempt, type ConfigError, throwAll } from '../errors.js';
import { parsePath, type Path } from '../tree/path.js';
import { childValue, type Keys, valueAt } from '../tree/plain.js';
import { noSuchKey, noSuchSection } from './not-found.js';
import type { Store } from './store.js';
import { entriesOfUnit, type LoadedUnit, type UnitName, WHOLE_CONFIG } from './unit.js';

const MAX_CACHED_PATHS = 10_000;

/** Whether a section with this name exists. With the `schema` option, the schema's output decides. */
export function hasSection(store: Store, name: string): boolean {
  if (store.settings.validator?.isForWholeConfig) return childValue(store.unit(WHOLE_CONFIG).value, name) !== undefined;
  return store.visiblePipeline().has(name);
}

export function sectionNames(store: Store): string[] {
  if (!store.settings.validator?.isForWholeConfig) return [...store.visiblePipeline().names];
  return entriesOfUnit(store.unit(WHOLE_CONFIG)).flatMap(([name, value]) => (value === undefined ? [] : name));
}

/** Tries to load every unit, in one pass. */
export function attemptAll(store: Store, pipeline = store.visiblePipeline()): Map<UnitName, LoadedUnit | ConfigError> {
  return new Map(pipeline.units.map((name) => [name, attempt(() => store.unit(name, pipeline))]));
}

/** Loads every unit that has a value, and reports all that are broken. */
export function allUnits(store: Store): LoadedUnit[] {
  return throwAll([...attemptAll(store).values()]).filter(({ value }) => value !== undefined);
}

/** The whole config as plain data. */
export function wholeValue(store: Store): object {
  return Object.freeze(Object.fromEntries(allUnits(store).flatMap(entriesOfUnit)));
}

/** The unit that holds some keys. */
export function unitAt(store: Store, keys: Keys): LoadedUnit {
  return store.unit(store.unitOf(String(keys[0])));
}

/** The value of a section that should exist. */
export function sectionValue(store: Store, name: string): unknown {
  const { at, value } = unitAt(store, [name]);
  return at.length === 0 ? childValue(value, name) : value;
}

export function find(store: Store, keys: Keys): unknown {
  if (keys.length === 0) return wholeValue(store);
  const name = String(keys[0]);
  if (store.settings.validator?.isForWholeConfig) return valueAt(store.unit(WHOLE_CONFIG).value, keys);
  const pipeline = store.visiblePipeline();
  return pipeline.has(name) ? valueAt(store.unit(name, pipeline).value, keys.slice(1)) : undefined;
}

export function findOrThrow(store: Store, keys: Keys): unknown {
  const value = find(store, keys);
  if (value === undefined) throw notFound(store, keys);
  return value;
}

/** A `find` with a cache, for `get` and `has`, which a program calls with the same paths again and again. */
export function createFinder(store: Store): (path: Path) => unknown {
  const found = new Map<Path, unknown>();
  const forget = (): void => found.clear();
  return (path) => {
    const cached = found.get(path);
    if (cached !== undefined) return cached;
    const value = atCaller(() => find(store, parsePath(path)));
    if (value !== undefined && typeof path === 'string' && store.cacheUntilChange(forget)) {
      if (found.size >= MAX_CACHED_PATHS) found.clear();
      found.set(path, value);
    }
    return value;
  };
}

export function notFound(store: Store, keys: Keys): ConfigError {
  const name = String(keys[0]);
  return hasSection(store, name)
    ? noSuchKey(keys, sectionValue(store, name))
    : noSuchSection(keys, sectionNames(store));
}
