// What a user holds is a view of the store: a Proxy for the config, and one for each section that is a mapping. A view
// has no data of its own, which is why it can load lazily and never goes stale.

import { atCaller, plainProblem, quietly } from '../errors.js';
import { createFinder, hasSection, notFound, sectionNames, sectionValue, wholeValue } from '../store/lookup.js';
import { STORE } from '../store/store-of.js';
import type { Store } from '../store/store.js';
import { parsePath, type Path, printPath } from '../tree/path.js';
import { childValue, isInstance, isList, isObject, type Keys, PLAIN } from '../tree/plain.js';
import { createView, type View } from './proxy.js';
import { isView } from './section-kind.js';

type Data = Record<string | symbol, unknown>;

/** What the views offer but the core cannot do itself. */
export interface ViewServices {
  /** The value at some keys as `console.log` should print it, with its secrets hidden. */
  printable(store: Store, keys: Keys): unknown;
  createRuntime(store: Store): Runtime;
}

export interface Runtime {
  /** `config.runtime` */
  readonly view: object;
  /** `config.runtime = values` */
  readonly replace: (values: unknown) => void;
}

const MEMBERS = ['get', 'has', 'clear', 'runtime'];

function refuseWrite(parent: Keys, key: unknown): never {
  // This is what a spy or a stub of a test library does.
  if (parent.length === 0 && MEMBERS.includes(key as string)) {
    const message = `config.${String(key)} cannot be replaced; in a test, use override(config, values), or set config.runtime`;
    throw plainProblem('READ_ONLY', message, String(key));
  }
  const path = printPath(typeof key === 'string' ? [...parent, key] : parent);
  const instead = `config.runtime${/^[^[]/.test(path) ? '.' : ''}${path}`;
  throw plainProblem('READ_ONLY', `the config is read-only; assign to ${instead}, or change a snapshot()`, path);
}

function readOnly(keys: Keys): ProxyHandler<object> {
  const refuse = (_: object, key?: unknown): never => refuseWrite(keys, key);
  return {
    set: refuse,
    deleteProperty: refuse,
    defineProperty: refuse,
    setPrototypeOf: refuse,
    preventExtensions: refuse,
  };
}

/** `config.<name>`: always the current value of one section, which loads when a trap first needs it. */
function createSectionView(store: Store, name: string, services: ViewServices): object {
  const current = (): Data => {
    const value = sectionValue(store, name);
    if (isObject(value)) return value as Data;
    const path = printPath([name]);
    throw plainProblem('KEY_NOT_FOUND', `${path} is no longer a mapping; read it from the config again`, path);
  };
  const clear = (): void => store.clear(name);

  const find: View['find'] = (key, keep) => {
    if (key === 'clear') {
      const value = quietly(current);
      return childValue(value, key) === undefined ? clear : value?.[key];
    }
    if (key === STORE) return undefined;
    const value = current();
    if (key === PLAIN) return value;
    // Array.isArray looks at the target, which was chosen before anyone knew that the file holds a list.
    if (isList(value) && key === 'toJSON') return current;
    if (isList(value) && key === Symbol.isConcatSpreadable) return true;
    const member = value[key];
    if (typeof member === 'function') return key !== 'constructor' && isInstance(value) ? member.bind(value) : member;
    // An instance is not cached because it may change without the config knowing. A missing key is not cached because
    // there is no limit to how many there are.
    return member === undefined || isInstance(value) ? member : keep(member);
  };

  const traps: View['traps'] = {
    ...readOnly([name]),
    has: (_, key) => key in atCaller(current),
    ownKeys: () => Reflect.ownKeys(atCaller(current)),
    getPrototypeOf: () => Reflect.getPrototypeOf(current()),
    getOwnPropertyDescriptor(_, key) {
      const descriptor = Reflect.getOwnPropertyDescriptor(current(), key);
      return descriptor && { ...descriptor, configurable: true };
    },
  };
  return createView(store, { show: () => services.printable(store, [name]), find, traps });
}

/** The config itself: four members, and a view for each section. */
export function createRootView(store: Store, services: ViewServices): object {
  const valueAt = createFinder(store);
  let createdRuntime: Runtime | undefined;
  const runtime = (): Runtime => (createdRuntime ??= services.createRuntime(store));
  const members = new Map<string | symbol, unknown>([
    [STORE, store],
    ['runtime', undefined],
    ['has', (path: Path): boolean => valueAt(path) !== undefined],
    ['clear', (name?: unknown): void => store.clear(typeof name === 'string' ? name : undefined)],
    [
      'get',
      (path: Path, ...fallback: unknown[]): unknown => {
        const value = valueAt(path);
        if (value !== undefined) return value;
        if (fallback.length === 0) throw notFound(store, parsePath(path));
        return fallback[0];
      },
    ],
  ]);

  const views = new Map<string, object>();
  const isSection = (key: string | symbol): key is string =>
    typeof key === 'string' && !members.has(key) && hasSection(store, key);
  const sectionAt = (name: string): unknown => {
    if (!isView(store, name)) return sectionValue(store, name);
    if (!views.has(name)) views.set(name, createSectionView(store, name, services));
    return views.get(name);
  };

  const find: View['find'] = (key, keep) => {
    if (key === PLAIN) return wholeValue(store);
    // `await config` reads `then`, and that must not throw while the config's data is still to be fetched.
    if (key === 'then' && !store.pipeline().isReady) return undefined;
    const found = key === 'runtime' ? runtime().view : isSection(key) ? sectionAt(key) : members.get(key);
    return found === undefined ? (Object.prototype as Data)[key] : keep(found);
  };

  const traps: View['traps'] = {
    ...readOnly([]),
    getPrototypeOf: () => Object.prototype,
    set(_, key, value) {
      if (key !== 'runtime') refuseWrite([], key);
      runtime().replace(value);
      return true;
    },
    // The members are not own keys. A test library deletes its spy to clean up, even if setting the spy was refused.
    deleteProperty: (_, key) => members.has(key) || refuseWrite([], key),
    has: (_, key) => members.has(key) || atCaller(() => isSection(key)) || key in Object.prototype,
    ownKeys: () => atCaller(() => sectionNames(store)).filter((name) => !members.has(name)),
    // A getter, so that listing the keys loads no section.
    getOwnPropertyDescriptor: (_, key) =>
      isSection(key) ? { get: () => sectionAt(key), enumerable: true, configurable: true } : undefined,
  };
  return createView(store, { show: () => services.printable(store, []), find, traps });
}
