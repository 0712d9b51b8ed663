import { DEFAULT_LIMITS } from '../tree/limits.js';
import { mergeNodes } from '../tree/merge.js';
import { isBlank, type Leaf, mapChildren, type Node, patchDirective, toNode } from '../tree/node.js';
import { isList, type Keys } from '../tree/plain.js';
import { isJsonLike, readAs } from './read-as.js';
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
  if (leaf.text !== undefined) return textReadings(leaf.text).filter((reading) => reading !== value);
  if (unquoted === undefined || value === null) return [];
  if (typeof value === 'string') return [SWITCH_WORDS.get(value.toLowerCase())].filter((word) => word !== undefined);
  return Number.isSafeInteger(value) ? [unquoted, BigInt(value as number)] : [unquoted];
}

function textReadings(text: string): unknown[] {
  if (text === '') return ['', undefined];
  const readings = (['string', 'number', 'boolean', 'null', 'object', 'array'] as const).map((type) =>
    readAs(type, text),
  );
  const [, number, , , , list] = readings;
  if (Number.isSafeInteger(number)) readings.push(BigInt(number as number));
  if (isList(list) && !isJsonLike(text)) readings.push(list.map((item) => readAs('number', item as string) ?? item));
  return readings.filter((reading) => reading !== undefined);
}

/** Indexes that found no list in the layers change the schema's default list, or start one. */
function settlePatch(node: Node, shape: Shape, keys: Keys): Node {
  const isPatch = node.kind === 'map' && node.directive === 'patch' && patchDirective(node.entries);
  if (!isPatch || !shape.types?.has('array') || shape.types.has('object')) return node;
  return mergeNodes(toNode(shape.default ?? [], { origin: { kind: 'default' }, limits: DEFAULT_LIMITS }), node, keys);
}

/** Reads unquoted text as the schema wants it, wherever the schema does not want what YAML made of it. */
export function coerce(node: Node, shape: Shape | undefined, keys: Keys): Node | undefined {
  if (!shape) return node;
  if (node.kind !== 'leaf') {
    const parent = settlePatch(node, shape, keys);
    // A blank item stays, or the items after it would move.
    return mapChildren(
      parent,
      (child, key) => coerce(child, shape.child(key), [...keys, key]) ?? (parent.kind === 'list' ? child : undefined),
    );
  }
  const { types } = shape;
  if (!types || types.has(typeOf(node.value))) return node;
  if (isBlank(node)) return undefined;
  const value = otherReadings(node).find((reading) => typeof reading !== 'bigint' && types.has(typeOf(reading)));
  return value === undefined ? node : { ...node, value };
}
