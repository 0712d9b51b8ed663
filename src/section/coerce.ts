import { isBlank, type Leaf, mapChildren, type Node } from '../tree/node.js';
import { type Shape, typeOf } from './shape.js';

const SWITCH_WORDS = new Map([
  ['yes', true],
  ['on', true],
  ['no', false],
  ['off', false],
]);

/** The other things that a leaf's text could mean, most likely first. `undefined` is a key that is not set. */
export function otherReadings(leaf: Leaf): unknown[] {
  const { value, unquoted } = leaf;
  if (isBlank(leaf)) return [undefined];
  if (unquoted === undefined || value === null) return [];
  if (typeof value === 'string') return [SWITCH_WORDS.get(value.toLowerCase())].filter((word) => word !== undefined);
  return Number.isSafeInteger(value) ? [unquoted, BigInt(value as number)] : [unquoted];
}

/** Reads unquoted text as the schema wants it, wherever the schema does not want what YAML made of it. */
export function coerce(node: Node, shape: Shape | undefined): Node | undefined {
  if (!shape) return node;
  if (node.kind !== 'leaf') {
    // A blank item stays, or the items after it would move.
    return mapChildren(
      node,
      (child, key) => coerce(child, shape.child(key)) ?? (node.kind === 'list' ? child : undefined),
    );
  }
  const { types } = shape;
  if (!types || types.has(typeOf(node.value))) return node;
  if (isBlank(node)) return undefined;
  const value = otherReadings(node).find((reading) => typeof reading !== 'bigint' && types.has(typeOf(reading)));
  return value === undefined ? node : { ...node, value };
}
