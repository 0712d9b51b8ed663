// What a scalar's text means. Neither parser decides this, so a value is the same whichever of them read the file.
import { fromBase64 } from '../../platform/host/values.js';
import type { YamlVersion } from './token.js';
import { toDate, valueInVersion11 } from './version-1-1.js';

const INTEGER = /^(?:[-+]?\d+|0o[0-7]+|0x[\da-fA-F]+)$/;
const FLOAT = /^[-+]?(?:\.\d+|\d+(?:\.\d*)?)(?:[eE][-+]?\d+)?$/;
const NOT_FINITE = /^(?:[-+]?\.(?:inf|Inf|INF)|\.nan|\.NaN|\.NAN)$/;

const WORDS = new Map<string, boolean | null>([
  ...['true', 'True', 'TRUE'].map((word) => [word, true] as const),
  ...['false', 'False', 'FALSE'].map((word) => [word, false] as const),
  ...['', '~', 'null', 'Null', 'NULL'].map((word) => [word, null] as const),
]);

/** What `text` means without quotes or a tag. Integers are exact. */
export function unquotedValue(text: string, version: YamlVersion): unknown {
  const word = text.length > 5 ? undefined : WORDS.get(text);
  if (word !== undefined) return word;
  if (version === '1.1') return valueInVersion11(text) ?? notFinite(text) ?? text;
  // Only a sign, a dot or a digit starts a number, and they come before the colon in ASCII.
  if (text.charCodeAt(0) >= 58) return text;
  if (INTEGER.test(text)) return exactInteger(text);
  return FLOAT.test(text) ? Number(text) : (notFinite(text) ?? text);
}

/** What a tagged scalar means. `undefined` if a tag of YAML's own, such as `!!int`, does not fit the text. */
export function taggedValue(text: string, tag: string, version: YamlVersion): unknown {
  if (tag === '!!binary') return fromBase64(text);
  if (tag === '!!timestamp') return toDate(text);
  if (!/^!!(?:int|float|bool|null|map|seq|set|omap|pairs)$/.test(tag)) return text;
  const value = unquotedValue(text, version);
  const isNumber = typeof value === 'number' || typeof value === 'bigint';
  const isInteger = isNumber && (/x/.test(text) || !/[.e]/i.test(text));
  if (tag === '!!int') return isInteger ? value : undefined;
  if (tag === '!!float') return /^[-+]?\d+$/.test(text) ? Number(text) : isNumber && !isInteger ? value : undefined;
  if (tag === '!!bool') return typeof value === 'boolean' ? value : undefined;
  return tag === '!!null' && value === null ? null : undefined;
}

function exactInteger(text: string): number | bigint {
  const number = Number(text);
  return Number.isSafeInteger(number) ? number : BigInt(text);
}

function notFinite(text: string): number | undefined {
  return NOT_FINITE.test(text) ? Number(text.replace(/\.inf/i, 'Infinity')) : undefined;
}
