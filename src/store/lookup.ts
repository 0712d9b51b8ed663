import { type ConfigError, throwAll } from '../error.js';
import { redact } from '../secrets/redact.js';
import { Secrecy } from '../secrets/secrecy.js';
import type { LoadedSection } from '../section/section.js';
import { deepestNode } from '../tree/node.js';
import { parsePath, type Path } from '../tree/path.js';
import { type Keys, valueAt } from '../tree/plain.js';
import { noSuchKey, noSuchSection } from './not-found.js';
import type { Store } from './store.js';

const MOST_CACHED_PATHS = 10_000;

/** Loads every section that has a value, and reports all that are broken. */
export function allSections(store: Store): LoadedSection[] {
  return throwAll(store.attemptAll()).filter(({ value }) => value !== undefined);
}

/** The whole config as plain data. */
export function wholeValue(store: Store): object {
  return Object.freeze(Object.fromEntries(allSections(store).map(({ name, value }) => [name, value])));
}

export function find(store: Store, keys: Keys): unknown {
  if (keys.length === 0) return wholeValue(store);
  const name = String(keys[0]);
  return store.has(name) ? valueAt(store.section(name).value, keys.slice(1)) : undefined;
}

export function findOrThrow(store: Store, keys: Keys): unknown {
  const value = find(store, keys);
  if (value === undefined) throw notFound(store, keys);
  return value;
}

/** A copy that is safe to print. */
export function findRedacted(store: Store, keys: Keys): unknown {
  if (keys.length === 0)
    return Object.fromEntries(allSections(store).map(({ name }) => [name, findRedacted(store, [name])]));
  const value = findOrThrow(store, keys);
  const section = store.section(String(keys[0]));
  const { node, depth } = deepestNode(section.tree, keys.slice(1));
  return redact(
    value,
    keys,
    node?.kind === 'leaf' || depth === keys.length - 1 ? node : undefined,
    new Secrecy(section),
  );
}

/** `find` for the paths of `get` and `has`, which a program asks for again and again. */
export function createFinder(store: Store): (path: Path) => unknown {
  const found = new Map<Path, unknown>();
  const forget = (): void => found.clear();
  return (path) => {
    const cached = found.get(path);
    if (cached !== undefined) return cached;
    const value = find(store, parsePath(path));
    if (value !== undefined && typeof path === 'string' && store.untilChange(forget)) {
      if (found.size >= MOST_CACHED_PATHS) found.clear();
      found.set(path, value);
    }
    return value;
  };
}

export function notFound(store: Store, keys: Keys): ConfigError {
  const name = String(keys[0]);
  return store.has(name) ? noSuchKey(keys, store.section(name).value) : noSuchSection(keys, store.names());
}
