import { attempt, ConfigError, plainProblem } from '../error.js';
import { parsePath, type Path, printPath } from '../tree/path.js';
import { isInstance, isList, type Keys, PLAIN } from '../tree/plain.js';
import { createFinder, findRedacted, notFound, wholeValue } from './lookup.js';
import { createRuntime } from './runtime.js';
import { standIn } from './stand-in.js';
import { STORE, type Store } from './store.js';

type Data = Record<string | symbol, unknown>;

function readOnly(keys: Keys): ProxyHandler<object> {
  const refuse = (_: object, key?: unknown): never => {
    const path = printPath(typeof key === 'string' ? [...keys, key] : keys);
    const instead = `config.runtime${/^[^[]/.test(path) ? '.' : ''}${path}`;
    throw plainProblem('READ_ONLY', `the config is read-only; assign to ${instead}, or change a snapshot()`, path);
  };
  return {
    set: refuse,
    deleteProperty: refuse,
    defineProperty: refuse,
    setPrototypeOf: refuse,
    preventExtensions: refuse,
  };
}

/** `config.<name>`: always the current value of one section, which loads when a trap first needs it. */
function createSectionView(store: Store, name: string): object {
  const slot = store.slot(name);
  const current = (): Data => (slot.value ?? store.section(name).value) as Data;
  const clear = (): void => store.clear(name);

  const unusual = (key: string | symbol): unknown => {
    if (key === 'clear') {
      const value = attempt(current);
      return !(value instanceof ConfigError) && Object.hasOwn(value, key) ? value[key] : clear;
    }
    if (key === STORE) return undefined;
    const value = current();
    if (key === PLAIN) return value;
    // Array.isArray looks at the target, which was chosen before anyone knew that the file holds a list.
    if (isList(value) && key === 'toJSON') return current;
    if (isList(value) && key === Symbol.isConcatSpreadable) return true;
    const member = value[key];
    return typeof member === 'function' && key !== 'constructor' && isInstance(value) ? member.bind(value) : member;
  };

  return new Proxy(
    standIn(() => findRedacted(store, [name])),
    {
      ...readOnly([name]),
      get(_, key) {
        const member = key === 'clear' ? undefined : (slot.value as Data | undefined)?.[key];
        return member === undefined || typeof member === 'function' ? unusual(key) : member;
      },
      has: (_, key) => key in current(),
      ownKeys: () => Reflect.ownKeys(current()),
      getPrototypeOf: () => Reflect.getPrototypeOf(current()),
      getOwnPropertyDescriptor(_, key) {
        const descriptor = Reflect.getOwnPropertyDescriptor(current(), key);
        return descriptor && { ...descriptor, configurable: true };
      },
    },
  );
}

/** The config itself: four members, and a view for each section. */
export function createRootView(store: Store): object {
  const find = createFinder(store);
  const runtime = createRuntime(store);
  const members = new Map<string | symbol, unknown>([
    [STORE, store],
    ['runtime', runtime.view],
    ['has', (path: Path): boolean => find(path) !== undefined],
    ['clear', (name?: unknown): void => store.clear(typeof name === 'string' ? name : undefined)],
    [
      'get',
      (path: Path, ...fallback: unknown[]): unknown => {
        const value = find(path);
        if (value !== undefined) return value;
        if (fallback.length === 0) throw notFound(store, parsePath(path));
        return fallback[0];
      },
    ],
  ]);

  const views = new Map<string, object>();
  const viewOf = (key: string | symbol): object | undefined => {
    if (typeof key !== 'string' || members.has(key) || !store.has(key)) return undefined;
    if (!views.has(key)) views.set(key, createSectionView(store, key));
    return views.get(key);
  };

  const answers = new Map<string | symbol, unknown>();
  store.caches.push(answers);
  const answer = (key: string | symbol): unknown => {
    if (key === PLAIN) return wholeValue(store);
    const found = members.get(key) ?? viewOf(key);
    if (found === undefined) return (Object.prototype as Data)[key];
    if (!store.scopes.isAnyOpen) answers.set(key, found);
    return found;
  };

  const traps = readOnly([]);
  return new Proxy(
    standIn(() => findRedacted(store, [])),
    {
      ...traps,
      get: (_, key) => answers.get(key) ?? answer(key),
      set(target, key, value) {
        if (key !== 'runtime') return traps.set?.(target, key, value, target) ?? false;
        runtime.replace(value);
        return true;
      },
      has: (_, key) => members.has(key) || viewOf(key) !== undefined || key in Object.prototype,
      ownKeys: () => store.names().filter((name) => !members.has(name)),
      getOwnPropertyDescriptor(_, key) {
        const value = viewOf(key);
        return value && { value, enumerable: true, configurable: true, writable: false };
      },
    },
  );
}
