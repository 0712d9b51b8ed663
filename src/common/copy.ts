import { MAX_DEPTH, NO_LIMITS, overLimit } from '../core/tree/limits.js';
import { isList, isMapping, mapValues, unwrap } from '../core/tree/plain.js';

/** A mutable copy of all mappings and lists in `value`. Class instances are kept, not copied. */
export function copy(value: unknown, depth = 1): unknown {
  const plain = unwrap(value);
  if (!isList(plain) && !isMapping(plain)) return plain;
  checkDepth(depth);
  return mapValues(plain, (child) => copy(child, depth + 1));
}

/** Ends a walk over a caller's data that contains itself. */
export function checkDepth(depth: number): void {
  if (depth > MAX_DEPTH) throw overLimit(NO_LIMITS, 'depth', []);
}
