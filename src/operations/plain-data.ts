import { mergeNodes, NO_LIMITS, type Node, toNode, toValue, UNSET, withoutResets } from '#core';
import { copy } from '../common/copy.js';
import type { ConfigData, Mutable } from '../types/config.js';

/** A plain, mutable, detached deep copy of a config or of any part of one. Class instances are kept, not copied. */
export function snapshot<T>(value: T): 0 extends 1 & T ? T : Mutable<ConfigData<T>>;
export function snapshot(value: unknown): unknown {
  return copy(value);
}

/**
 * A symbol that removes the value of the lower layers, as `!reset` does in a file:
 * `override(config, { db: { socket: unset } })`. Its type is `never` so that it fits any key.
 */
export const unset = UNSET as never;

type Merged<Lower, Upper> = Upper extends undefined
  ? Lower
  : [Lower, Upper] extends [Record<string, unknown>, Record<string, unknown>]
    ? {
        [K in keyof (Lower & Upper)]: K extends keyof Upper
          ? Merged<K extends keyof Lower ? Lower[K] : undefined, Upper[K]>
          : Lower[K & keyof Lower];
      }
    : Upper;

/** The type of what `merge` makes of these values. */
export type MergedAll<Values, Result = undefined> = Values extends [infer First, ...infer Rest]
  ? MergedAll<Rest, Merged<Result, First>>
  : Values extends []
    ? Result
    : Values extends (infer Each)[]
      ? Merged<Result, Each>
      : never;

/** Merges plain data as layers merge: mappings deeply, and anything else by replacing. The result is a copy. */
export function merge<Values extends unknown[]>(...values: Values): MergedAll<Values> {
  const limits = NO_LIMITS;
  let merged: Node | undefined;
  for (const value of values) {
    if (value !== undefined) merged = mergeNodes(merged, toNode(value, { origin: { kind: 'runtime' }, limits }), []);
  }
  merged &&= withoutResets(merged);
  return (merged && toValue(merged)) as MergedAll<Values>;
}
