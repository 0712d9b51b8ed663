// The members of node-config's `util` that only work on data. They follow its rules, which are not those of `merge`.

import { builtInType, childValue, isList, isMapping, isObject, type Mapping, setKey } from '#core';
import { copyOfBytes } from '../../platform/host/values.js';

const DEPTH = 20;

function isRecord(value: unknown): value is Mapping {
  return isObject(value) && !isList(value);
}

/** Mappings, lists, dates, patterns and buffers are copied. Any other instance is shared, since a copy would lack its private state. */
function cloneDeep(root: unknown, depth = DEPTH): unknown {
  const copies = new Map<object, object>();
  const clone = (value: unknown, left: number): unknown => {
    if (!isObject(value) || left === 0) return value;
    if (!isMapping(value) && !isList(value)) return cloneInstance(value);
    if (copies.has(value)) return copies.get(value);
    const made = isList(value) ? [] : {};
    copies.set(value, made);
    for (const [key, child] of Object.entries(value)) setKey(made, key, clone(child, left - 1));
    return made;
  };
  return clone(root, depth);
}

export function cloneInstance(value: object): object {
  if (value.constructor?.name === 'Buffer') return copyOfBytes(value as Uint8Array);
  const type = builtInType(value);
  return type === 'Date' ? new Date(Number(value)) : type === 'RegExp' ? new RegExp(value as RegExp) : value;
}

/** Changes `target`. A last argument that is a number limits the depth. */
function extendDeep(target: object, ...sources: unknown[]): object {
  const depth = typeof sources.at(-1) === 'number' ? (sources.pop() as number) : DEPTH;
  for (const source of depth < 0 ? [] : sources) {
    for (const [key, value] of Object.entries(source ?? {})) {
      const old = childValue(target, key);
      if (isRecord(old) && isMapping(value)) extendDeep(old, value, depth - 1);
      else put(target, key, cloneDeep(value, depth - 1));
    }
  }
  return target;
}

/** A null sets nothing. */
function setPath(root: object, path: string | readonly string[], value: unknown): void {
  const keys = typeof path === 'string' ? path.split('.') : path;
  if (value === null || keys.length === 0) return;
  let parent = root;
  for (const key of keys.slice(0, -1)) {
    if (childValue(parent, key) === undefined) put(parent, key, {});
    parent = childValue(parent, key) as object;
  }
  put(parent, keys.at(-1) as string, value);
}

/**
 * Defines an enumerable property. An assignment would stay hidden if the key is that of a non-enumerable member, such
 * as `get`.
 */
function put(target: object, key: string, value: unknown): void {
  Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}

export const DATA_UTILITIES = { cloneDeep, extendDeep, setPath };
