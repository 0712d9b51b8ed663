// Small questions about a schema, for features that also work without one and so do not load `features/schema`.
import { isList, type Keys } from '#core';
import type { Choices, MarkedKey, SchemaResult, Shape, ValueType } from '#features/schema';

/** A key that no schema names. */
export const ANY_KEY = '\0';

export function shapeAt(root: Shape | undefined, keys: Keys): Shape | undefined {
  return keys.reduce((shape, key) => shape?.child(key), root);
}

export function isAccepted(result: SchemaResult | undefined): boolean {
  return result !== undefined && !result.issues;
}

export function typeOf(value: unknown): ValueType {
  if (value === null) return 'null';
  return isList(value) ? 'array' : (typeof value as ValueType);
}

/** A mark inside a union applies only if its branch of the union was chosen. */
export function markApplies(mark: Pick<MarkedKey, 'conditions'> | undefined, choices: Choices): boolean {
  return !mark || mark.conditions.every(({ at, option }) => choices.get(at.join('\0')) === option);
}
