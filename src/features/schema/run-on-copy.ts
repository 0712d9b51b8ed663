import { builtInType, checkDepth, isCollection, isInstance, isObject, type Mapping, mapValues, unwrap } from '#core';
import { copyOfBytes } from '../../platform/host/values.js';
import type { SchemaRunner } from './description.js';
import type { IsSame } from './outputs.js';

/**
 * Runs a user's step on a value that must stay as it is, although the step may change what it is given. So the step gets
 * a copy, also of each `URL`, `Set`, `Map`, `Date` and `Buffer`. Where it returns such a copy unchanged, the result has
 * the original again. An instance of the user's own class cannot be copied, and is passed on.
 */
export function runOnCopy(step: SchemaRunner, value: unknown, isSame: IsSame): unknown {
  const originals = new Map<unknown, unknown>();
  const lend = (each: unknown, depth = 1): unknown => {
    if (!isObject(each)) return each;
    checkDepth(depth);
    if (!isInstance(each)) return mapValues(unwrap(each) as Mapping, (child) => lend(child, depth + 1));
    const twin = copyOfBuiltIn(each, (child) => lend(child, depth + 1));
    if (twin) originals.set(twin, each);
    return twin ?? each;
  };
  const restore = (each: unknown, depth = 1): unknown => {
    checkDepth(depth);
    if (isCollection(each)) return mapValues(each, (child) => restore(child, depth + 1));
    const original = originals.get(each);
    return original && isSame(each, original) ? original : each;
  };
  const result = step(lend(value));
  if (!result || result.issues) return undefined;
  return originals.size > 0 ? restore(result.value) : result.value;
}

function copyOfBuiltIn(value: object, copyChild: (child: unknown) => unknown): object | undefined {
  const type = builtInType(value);
  if (type === 'Uint8Array')
    return value.constructor.name === 'Buffer' ? copyOfBytes(value as Uint8Array) : (value as Uint8Array).slice();
  // A subclass, or an instance with properties of its own, is the user's.
  if (value.constructor.name !== type || Object.keys(value).length > 0) return undefined;
  switch (type) {
    case 'URL':
      return new URL((value as URL).href);
    case 'URLSearchParams':
      return new URLSearchParams(value as URLSearchParams);
    case 'Date':
      return new Date(Number(value));
    case 'Set':
      return new Set([...(value as Set<unknown>)].map(copyChild));
    case 'Map':
      return new Map([...(value as Map<unknown, unknown>)].map(([key, child]) => [key, copyChild(child)]));
    default:
      return undefined;
  }
}
