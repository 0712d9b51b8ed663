export type Key = string | number;
export type Keys = readonly Key[];
export type Mapping = Record<string, unknown>;

/** Reading this symbol from one of a config's Proxies returns the plain data behind it. */
export const PLAIN = Symbol.for('yamlfold.plain');

/** Removes a key when a program sets it as a value, as `!reset` does in a file. */
export const UNSET = Symbol.for('yamlfold.unset');

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** Looks at the depth of the prototype chain, because under jest there is more than one `Object.prototype`. */
export function isMapping(value: unknown): value is Mapping {
  if (!isObject(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

export function isList(value: unknown): value is unknown[] {
  return Array.isArray(value);
}

export function isCollection(value: unknown): value is Mapping | unknown[] {
  return isList(value) || isMapping(value);
}

export function isInstance(value: unknown): value is object {
  return isObject(value) && !isList(value) && !isMapping(value);
}

/** `'Date'`, `'URL'`, `'Uint8Array'` and so on, whichever realm made the value. */
export function builtInType(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && typeof (value as Partial<PromiseLike<unknown>>).then === 'function';
}

/**
 * Whether a user's function returned a promise where none can be awaited. If so, its rejection is ignored, so that an
 * unhandled rejection does not end the process.
 */
export function abandonIfPromise(value: unknown): value is PromiseLike<unknown> {
  if (isThenable(value)) value.then(undefined, () => undefined);
  return isThenable(value);
}

export function isIndex(key: Key): boolean {
  return /^(?:0|[1-9]\d{0,8})$/.test(String(key));
}

export function unwrap(value: unknown): unknown {
  return isObject(value) ? ((value as { [PLAIN]?: unknown })[PLAIN] ?? value) : value;
}

/** Assigns an own key, even one named `__proto__`. */
export function setKey(target: object, key: Key, value: unknown): void {
  if (key in Object.prototype) {
    Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
  } else {
    (target as Mapping)[key] = value;
  }
}

/** The data under one key. What an object inherits, and a list's length, are not data. */
export function childValue(parent: unknown, key: Key): unknown {
  if (!isObject(parent) || !Object.prototype.propertyIsEnumerable.call(parent, key)) return undefined;
  return (parent as Mapping)[key];
}

export function valueAt(root: unknown, keys: Keys): unknown {
  return keys.reduce(childValue, root);
}

/** The entries of a mapping or list. Anything else is a leaf, and has none. */
export function entriesOf(value: unknown): [Key, unknown][] {
  if (isList(value)) return [...value.entries()];
  return isMapping(value) ? Object.entries(value) : [];
}

/** A new mapping or list with `change` applied to each child. */
export function mapValues(parent: Mapping | unknown[], change: (child: unknown, key: Key) => unknown): object {
  if (isList(parent)) return Array.from(parent, change);
  const result: Mapping = {};
  for (const key of Object.keys(parent)) setKey(result, key, change(parent[key], key));
  return result;
}

/** An integer as a number if that is exact. Anything else is returned as it is. */
export function withoutSmallBigInt<T>(value: T): T | number {
  return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
}
