import {
  childValue,
  createProxyTarget,
  EDGE_INSPECT,
  isCollection,
  isInstance,
  isList,
  isMapping,
  isObject,
  type Mapping,
  mapValues,
  nodeAt,
  Pipeline,
  PLAIN,
  plainProblem,
  printPath,
  quietly,
  type Runtime,
  setKey,
  type Store,
  UNSET,
  valueAt,
} from '#core';
import { redact, Secrecy } from '#features/secrets';
import { copyOverride } from './copy-override.js';

/** For each mapping of the runtime values, the keys that were assigned one by one, and not as a part of that mapping. */
const assignedKeys = new WeakMap<object, Set<string>>();

export function wasAssignedAlone(parent: object, key: string): boolean {
  return assignedKeys.get(parent)?.has(key) ?? false;
}

export function createRuntime(store: Store): Runtime {
  const { values } = store.runtime;

  const assign = (keys: readonly string[], input: unknown): true => {
    if (input === undefined) return remove(keys);
    const value = copyOverride(input, keys, store);
    let parent: object = values;
    for (const [depth, key] of keys.slice(0, -1).entries()) {
      const child = childValue(parent, key);
      if (!isCollection(child)) setKey(parent, key, child === UNSET ? withEachKeyUnset(keys.slice(0, depth + 1)) : {});
      parent = childValue(parent, key) as object;
    }
    setKey(parent, keys.at(-1) as string, value);
    assignedKeys.set(parent, (assignedKeys.get(parent) ?? new Set<string>()).add(keys.at(-1) as string));
    store.invalidate(keys.slice(0, 1));
    return true;
  };

  /** When one key is set inside a mapping that was unset, its other keys stay unset. */
  const withEachKeyUnset = ([name = '', ...keys]: readonly string[]): Mapping => {
    const below = nodeAt(
      quietly(() => new Pipeline(store.settings, store.inventory).merge(name).tree),
      keys,
    );
    return Object.fromEntries(below?.kind === 'map' ? [...below.entries.keys()].map((key) => [key, UNSET]) : []);
  };

  // A mapping is removed with its last key. Otherwise the empty mapping would stay and replace a value from the files.
  const remove = (keys: readonly string[]): true => {
    const above = keys.slice(0, -1);
    const parent = valueAt(values, above);
    const key = keys.at(-1) as string;
    if (!isObject(parent) || isInstance(parent) || !Object.hasOwn(parent, key)) return true;
    Reflect.deleteProperty(parent, key);
    store.invalidate(keys.slice(0, 1));
    const isInList = isList(valueAt(values, above.slice(0, -1)));
    return above.length > 0 && isMapping(parent) && Object.keys(parent).length === 0 && !isInList
      ? remove(above)
      : true;
  };

  const clear = (name?: unknown): void => {
    for (const layer of store.overrides) {
      const names = typeof name === 'string' ? [name] : Object.keys(layer.values);
      for (const each of names) delete layer.values[each];
      if (layer !== store.runtime && Object.keys(layer.values).length === 0) store.overrides.delete(layer);
      store.invalidate(names);
    }
  };

  const printable = (value: Mapping, [name, ...inner]: readonly string[]): unknown => {
    if (name === undefined) return mapValues(value, (section, key) => printable(section as Mapping, [String(key)]));
    return redact(value, [name, ...inner], undefined, new Secrecy(store.settings, [name]));
  };

  /** A proxy for a path in the runtime values, whether or not the path exists yet. Only an assignment creates it. */
  const mirror = (keys: readonly string[]): object => {
    const here = (): Mapping => {
      const value = valueAt(values, keys);
      return (isObject(value) ? value : {}) as Mapping;
    };
    return new Proxy(
      createProxyTarget(() => printable(here(), keys), isList(here()) ? [] : {}),
      {
        get(_, key) {
          const parent = here();
          if (key === PLAIN) return valueAt(values, keys) === UNSET ? UNSET : parent;
          if (key === EDGE_INSPECT) return () => printable(parent, keys);
          if (key === 'clear' && keys.length === 0) return clear;
          if (key === Symbol.toPrimitive && !isList(parent)) return () => notSet(keys);
          if (typeof key === 'symbol' || (isList(parent) && childValue(parent, key) === undefined)) {
            return (parent as Record<string | symbol, unknown>)[key];
          }
          const value = childValue(parent, key);
          return value === undefined || value === UNSET || isCollection(value) ? mirror([...keys, key]) : value;
        },
        set: (_, key, value) => typeof key === 'string' && assign([...keys, key], value),
        deleteProperty: (_, key) => typeof key !== 'string' || remove([...keys, key]),
        defineProperty: (_, key, { value }) => typeof key === 'string' && assign([...keys, key], value),
        has: (_, key) => key === EDGE_INSPECT || key in here(),
        ownKeys: () => Reflect.ownKeys(here()),
        getOwnPropertyDescriptor: (_, key) => Reflect.getOwnPropertyDescriptor(here(), key),
        setPrototypeOf: () => false,
        preventExtensions: () => false,
      },
    );
  };

  const replace = (input: unknown): void => {
    const sections = copyOverride(input, [], store) as Mapping;
    for (const name of Object.keys(values)) remove([name]);
    for (const [name, section] of Object.entries(sections)) assign([name], section);
  };

  return { view: mirror([]), replace };
}

function notSet(keys: readonly string[]): never {
  const path = printPath(keys);
  throw plainProblem('KEY_NOT_FOUND', `config.runtime holds no single value at ${path}; read it from the config`, path);
}
