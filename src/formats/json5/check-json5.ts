// The package's main file for browsers holds a polyfill that calls `Function`, which Next's edge runtime refuses.
import parseJson5 from 'json5/lib/parse.js';
import { type ConfigError, printPath, problem } from '#core';
import { escapeChar } from '../../common/escape.js';
import { endsEntry, jsonLexemes } from '../text/json-lexeme.js';
import { pastedTextError } from '../text/pasted-text.js';
import type { YamlText } from '../text/yaml-text.js';

const NOT_FINITE = /^(?:-?\.inf|\.nan)$/;

/** Validates a text that is not plain JSON with the json5 package. Returns the syntax error, if there is one. */
export function findJson5Error(source: YamlText): ConfigError | undefined {
  const { text } = source;
  let [fault, hasValue]: [ConfigError | undefined, boolean] = [undefined, false];
  // Each piece that the package does not know is replaced by one of the same length, so that error positions stay
  // correct.
  const respell = (whole: string, ...groups: unknown[]): string => {
    const [comment, string, tag, tagged, bracket, word, offset] = groups as [...(string | undefined)[]];
    const at = Number(offset);
    hasValue ||= (string ?? tag ?? bracket ?? word) !== undefined;
    if (string) {
      const escape = [...string.matchAll(/\\[^]/g)].find(([each]) => /[A-Za-z]/.test(each) && !/[bfnrtu]/.test(each));
      if (escape) fault ??= source.error('JSON has no such \\ escape; double the backslash', at + escape.index);
      // The package warns on the console of a line separator in a string.
      return string.replace(/(?<!\\)[\u2028\u2029]/g, ' ');
    }
    const isValue = tag ? tagged !== undefined || endsEntry(text, at + whole.length) : NOT_FINITE.test(word ?? '');
    return (comment ?? tag) !== undefined || isValue ? (isValue ? '0' : '').padEnd(whole.length) : whole;
  };
  const plain = text.replace(jsonLexemes(), respell);
  if (fault || (!hasValue && text.replace(jsonLexemes(), (gap) => (/^[\s,:]/.test(gap) ? gap : '')).trim() === ''))
    return fault;
  try {
    parseJson5(plain);
    return undefined;
  } catch (error) {
    const { lineNumber: line, columnNumber: column } = error as { lineNumber: number; columnNumber: number };
    const message = 'this is not valid JSON; check the commas, brackets and quotes up to here';
    const origin = { kind: 'file', file: source.file, line, column: Math.max(column, 1) } as const;
    return pastedTextError(source) ?? problem('SYNTAX', message, printPath(source.keys), origin);
  }
}

/** A string, or a key without quotes, that has passed `findJson5Error`. */
export function decodeJson5(lexeme: string): string {
  const safe = lexeme.replace(/\\[^]|[\u2028\u2029]/g, (each) => (each.length === 1 ? escapeChar(each) : each));
  return /^["']/.test(lexeme)
    ? parseJson5<string>(safe)
    : (Object.keys(parseJson5<object>(`{${lexeme}:0}`))[0] as string);
}
