import { isBlank, isList, type Leaf, type Node, toValue } from '#core';
import { isJsonLike, readAs, readingOrder } from '../../common/read-as.js';

const SWITCH_WORDS = new Map([
  ['yes', true],
  ['on', true],
  ['no', false],
  ['off', false],
]);

/** The other things that a leaf's text could mean, most likely first. `undefined` is a key that is not set. */
export function otherReadings(leaf: Leaf): unknown[] {
  const { value, unquoted, text } = leaf;
  if (isBlank(leaf)) return [undefined];
  if (text !== undefined) return textReadings(text, leaf).filter((reading) => reading !== value);
  if (unquoted === undefined || value === null) return [];
  if (typeof value === 'string') return [SWITCH_WORDS.get(value.toLowerCase())].filter((word) => word !== undefined);
  return Number.isSafeInteger(value) ? [unquoted, BigInt(value as number)] : [unquoted];
}

function textReadings(text: string, leaf: Leaf): unknown[] {
  if (text === '') return ['', ...ifNotSet(leaf).map((node) => node && toValue(node))];
  const readings = readingOrder(text, undefined).map((type) => readAs(type, text));
  const list = isJsonLike(text) ? undefined : readings.find(isList);
  if (list) readings.push(list.map((item) => readAs('number', item as string) ?? item));
  return readings.filter((reading) => reading !== undefined);
}

/**
 * The value that a key falls back to if its empty text counts as not set. The list is empty if that value has a
 * `${...}` reference that was not expanded.
 */
export function ifNotSet({ replaced }: Node): (Node | undefined)[] {
  if (replaced?.directive === 'reset') return [undefined];
  const isTemplate = replaced?.kind === 'leaf' && typeof replaced.value === 'string' && replaced.value.includes('${');
  return isTemplate ? [] : [replaced];
}
