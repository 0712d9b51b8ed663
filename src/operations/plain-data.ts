import { copy } from '../common/copy.js';
import type { ConfigData, Mutable } from '../types/config.js';

/** A plain, mutable, detached deep copy of a config or of any part of one. Class instances are kept, not copied. */
export function snapshot<T>(value: T): 0 extends 1 & T ? T : Mutable<ConfigData<T>>;
export function snapshot(value: unknown): unknown {
  return copy(value);
}
