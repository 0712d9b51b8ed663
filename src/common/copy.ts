import { checkDepth, isList, isMapping, mapValues, unwrap } from '#core';

/** A mutable copy of all mappings and lists in `value`. Class instances are kept, not copied. */
export function copy(value: unknown, depth = 1): unknown {
  const plain = unwrap(value);
  if (!isList(plain) && !isMapping(plain)) return plain;
  checkDepth(depth);
  return mapValues(plain, (child) => copy(child, depth + 1));
}
