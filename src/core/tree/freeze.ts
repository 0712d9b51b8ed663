import { checkDepth } from './limits.js';
import type { Node } from './node.js';
import { childValue, isInstance, isList, isMapping, type Mapping, mapValues, setKey, unwrap } from './plain.js';

export type SameInstance = (next: object, previous: object) => boolean;

/**
 * A deeply frozen copy of `value` that reuses each unchanged subtree of `previous`. It copies because a schema may
 * return objects that are the caller's own, such as defaults.
 */
export function freeze(value: unknown, previous: unknown, isSameInstance: SameInstance, depth = 1): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const next = unwrap(value);
  if (!isList(next) && !isMapping(next)) {
    return isInstance(previous) && isSameInstance(value, previous) ? previous : value;
  }
  checkDepth(depth);
  const frozen = mapValues(next, (child, key) => freeze(child, childValue(previous, key), isSameInstance, depth + 1));
  return hasSameChildren(frozen as Mapping, previous) ? previous : Object.freeze(frozen);
}

/** A tree's value, deeply frozen in one pass, where there is no earlier value to reuse. */
export function toFrozenValue(node: Node): unknown {
  if (node.kind === 'leaf') return node.value;
  if (node.kind === 'list') return Object.freeze(node.items.map(toFrozenValue));
  const mapping: Mapping = {};
  node.entries.forEach((child, key) =>
    setKey(mapping, key, child.kind === 'leaf' ? child.value : toFrozenValue(child)),
  );
  return Object.freeze(mapping);
}

function hasSameChildren(next: Mapping, previous: unknown): boolean {
  if (isList(next) ? !isList(previous) : !isMapping(previous)) return false;
  const keys = Object.keys(next);
  const previousKeys = Object.keys(previous as Mapping);
  return (
    keys.length === previousKeys.length &&
    keys.every((key, position) => key === previousKeys[position] && Object.is(next[key], (previous as Mapping)[key]))
  );
}
