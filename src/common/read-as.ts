import { isList, isMapping } from '#core';
import type { ValueType } from '#features/schema';

const DECIMAL = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;
const JSON_TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[-+.\deE]+/g;
const BIG = '\0bigint';

const READERS: Record<ValueType, (text: string) => unknown> = {
  string: (text) => text,
  number: (text) => readNumber(text.trim()),
  bigint: (text) => (/^\s*[-+]?\d+\s*$/.test(text) ? BigInt(text) : undefined),
  boolean: (text) =>
    /^(?:true|yes|on|1)$/i.test(text.trim()) || (/^(?:false|no|off|0)$/i.test(text.trim()) ? false : undefined),
  null: (text) => (text.trim() === 'null' ? null : undefined),
  object: (text) => (/^\s*\{/.test(text) ? readJson(text) : undefined),
  array: (text) => (isJsonLike(text) ? [readJson(text)].find(isList) : commaSeparated(text)),
};

/** Converts an external text, such as an environment variable, to this type. Undefined if that is not possible. */
export function readAs(type: ValueType, text: string): unknown {
  return READERS[type](text);
}

export const PLAIN_ORDER: readonly ValueType[] = ['string', 'number', 'bigint', 'boolean', 'null', 'object', 'array'];

/**
 * The order in which types are tried for a text. `below` is the type of the value that the text replaces. That type is
 * tried early, but not before a type that matches the text more exactly: `1` is a number before it is a boolean, and
 * `false` is a boolean before it is a list of one item.
 */
export function readingOrder(text: string, below: ValueType | undefined, isPreprocessed = false): ValueType[] {
  const isDigit = /^\s*[01]\s*$/.test(text);
  const order: ValueType[] = isJsonLike(text) ? ['object', 'array'] : [];
  if (isPreprocessed) order.push('string');
  if (below === 'boolean' && isDigit) order.push('number');
  if (below === 'array' && !isDigit) order.push('boolean', 'null');
  return [...new Set([...order, ...(below ? [below] : []), ...PLAIN_ORDER])];
}

/** Such text is never split at its commas: broken JSON must be an error, not a list of fragments. */
export function isJsonLike(text: string): boolean {
  return /^\s*[[{]/.test(text);
}

function commaSeparated(text: string): string[] {
  return text
    .split(',')
    .map((item) => item.trim())
    .filter((item) => item !== '');
}

function readNumber(text: string): number | bigint | undefined {
  if (!DECIMAL.test(text)) return undefined;
  const number = Number(text);
  if (!Number.isFinite(number)) return undefined;
  return /^[-+]?\d+$/.test(text) && !Number.isSafeInteger(number) ? BigInt(text) : number;
}

export function readJson(text: string): unknown {
  try {
    const value: unknown = JSON.parse(text);
    if (!/\d{16}/.test(text)) return value;
    // JSON.parse rounds long integers, so they go through it as strings.
    const wrapped = text.replace(JSON_TOKEN, (token) =>
      typeof readNumber(token) === 'bigint' ? JSON.stringify({ [BIG]: token }) : token,
    );
    return JSON.parse(wrapped, (_, each: unknown) =>
      isMapping(each) && BIG in each ? BigInt(each[BIG] as string) : each,
    );
  } catch {
    return undefined;
  }
}
