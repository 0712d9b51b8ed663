import { extname } from 'node:path';
import JSON5 from 'json5';
import { type Origin, problem } from '../error.js';
import type { Dialect } from '../files/config-file.js';
import { parseText } from '../files/parse-text.js';
import type { TextParsing } from '../files/text-parsing.js';
import { readJson } from '../schema/read-as.js';
import { isBlank, mapTree, type Node } from '../tree/node.js';
import { printPath } from '../tree/path.js';
import type { Keys } from '../tree/plain.js';
import { withLineFeeds } from '../yaml/decode.js';
import { escapeChar } from '../yaml/escape.js';
import type { ParseOptions } from '../yaml/yaml-text.js';

const JSON5_TOKEN =
  /\/\/.*|\/\*[^]*?\*\/|"[^"\\]*(?:\\[^][^"\\]*)*"|'[^'\\]*(?:\\[^][^'\\]*)*'|[^\s,:[\]{}/"']+:?|:(?! )|[^\S\n ]/g;

/** How a file of node-config's is read, by its extension. */
export function dialectOf(file: string, options: TextParsing): Dialect {
  const origin: Origin = { kind: 'file', file };
  const extension = extname(file);
  if (/^\.ya?ml$/.test(extension)) return { parse: (text, parseYaml) => parseYaml(text).map(withBlanksAsNull) };
  if (/^\.json[c5]?$/.test(extension)) {
    return {
      parse: (text) => parseJson5(text, origin, [], options),
      whyNotEditable: (text) =>
        text.trim() === '' || readJson(text) !== undefined
          ? undefined
          : 'only plain JSON can be edited, and this has comments or other JSON5',
    };
  }
  const refuse = (): never => {
    throw problem(
      'READ',
      `node-config would load this file, but yamlfold reads only YAML and JSON; convert it to one of them`,
      '',
      origin,
    );
  };
  return { parse: refuse, whyNotEditable: refuse };
}

/** To node-config, a key with nothing after it is null, and replaces a mapping below it too. */
function withBlanksAsNull(tree: Node): Node {
  return mapTree(tree, (node) => (isBlank(node) ? { ...node, directive: 'override' } : node));
}

/**
 * The json5 package judges the text, but gives no positions and rounds long integers. So its tokens are then spelt as YAML,
 * on the lines where they stand, and read as any other file is.
 */
export function parseJson5(given: string, origin: Origin, keys: Keys, options: TextParsing): Node[] {
  const text = withLineFeeds(given);
  try {
    JSON5.parse(text);
  } catch (error) {
    const { lineNumber: line, columnNumber: column } = error as { lineNumber?: number; columnNumber?: number };
    throw problem(
      'SYNTAX',
      'this is not valid JSON',
      printPath(keys),
      origin.kind === 'file' ? { ...origin, line, column } : origin,
    );
  }
  const lenient: ParseOptions = {
    ...options.parsing,
    version: '1.2',
    documents: 'error',
    duplicateKeys: 'last',
    allowsScalar: true,
  };
  return parseText(text.replace(JSON5_TOKEN, toYaml), origin.file ?? origin.name ?? '', keys, {
    ...options,
    parsing: lenient,
  });
}

function toYaml(token: string, offset: number, text: string): string {
  if (/^["']/.test(token)) {
    const lineEnds = token.replace(/[^\n]/g, '');
    // The json5 package warns on the console of a bare line separator.
    const value = JSON5.parse<string>(token.replace(/(?<!\\)[\u2028\u2029]/g, escapeChar));
    return JSON.stringify(value).replace(/[\u007f-\u009f\u2028\u2029\ufeff\ufffe\uffff]/g, escapeChar) + lineEnds;
  }
  if (/^(?:\/|\s)/.test(token)) return token.replace(/[^\n]/g, ' ');
  if (token.endsWith(':'))
    return text[offset + token.length] === ' ' || (token === ':' && /["']/.test(text.charAt(offset - 1)))
      ? token
      : `${token} `;
  if (/^[-+]?0x/i.test(token)) return `${token.startsWith('-') ? '-' : ''}${BigInt(token.replace(/^[-+]/, ''))}`;
  return token.replace(/^([-+]?)Infinity$/, '$1.inf').replace(/^[-+]?NaN$/, '.nan');
}
