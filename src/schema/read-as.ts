import { isList, isMapping } from '../tree/plain.js';
import type { ValueType } from './shape.js';

const DECIMAL = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;
const JSON_TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[-+.\deE]+/g;
const BIG = '\0bigint';

const READERS: Record<ValueType, (text: string) => unknown> = {
  string: (text) => text,
  number: (text) => readNumber(text.trim()),
  boolean: (text) =>
    /^(?:true|yes|on|1)$/i.test(text.trim()) || (/^(?:false|no|off|0)$/i.test(text.trim()) ? false : undefined),
  null: (text) => (text.trim() === 'null' ? null : undefined),
  object: (text) => (/^\s*\{/.test(text) ? readJson(text) : undefined),
  array: (text) => (isJsonLike(text) ? [readJson(text)].find(isList) : commaSeparated(text)),
};

/** What text from outside means as this type; undefined if it cannot be one. */
export function readAs(type: ValueType, text: string): unknown {
  return READERS[type](text);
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

function readJson(text: string): unknown {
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
