import { childrenOf, type Key, type Leaf, NO_LIMITS, type Node } from '#core';
import { REDACTED } from '#features/secrets';
import { render, toWritable } from '#operations/write';
import { escapeChar } from '../common/escape.js';

function toPrintable(value: unknown): Node {
  return toWritable(value, [], { tags: new Map(), limits: NO_LIMITS, isExact: false, namesFunctions: true });
}

/** A value on one line, as YAML: text has quotes only if it could be taken for something else. */
export function inline(value: unknown): string {
  if (value === REDACTED) return value;
  const print = (isSafe: boolean): string =>
    render(toPrintable(value), { indent: 2, indentSeq: true, lineWidth: 0, isFlow: true, isSafe }).trimEnd();
  // Text that starts with `---` would be printed as a block.
  const text = print(false);
  return text.includes('\n') ? print(true) : text;
}

/**
 * JSON in which a large integer keeps its digits, and a value that JSON cannot represent, such as NaN, is a string and
 * not `null`.
 */
export function toJson(value: unknown): string {
  const print = (node: Node, indent: string): string => {
    if (node.kind === 'leaf') {
      const isLiteral =
        node.value === null || /^(?:bigint|boolean)$/.test(typeof node.value) || Number.isFinite(node.value);
      return isLiteral ? bare(node) : JSON.stringify(bare(node));
    }
    const [open, close] = node.kind === 'map' ? '{}' : '[]';
    const label = (key: Key): string => (node.kind === 'map' ? `${JSON.stringify(key)}: ` : '');
    const children = [...childrenOf(node)].map(
      ([key, child]) => `\n${indent}  ${label(key)}${print(child, `${indent}  `)}`,
    );
    return `${open}${children.join(',')}${children.length > 0 ? `\n${indent}` : ''}${close}`;
  };
  return print(toPrintable(value), '');
}

/** A scalar with no quotes, and anything else as JSON. */
export function forScript(value: unknown): string {
  const node = toPrintable(value);
  return node.kind === 'leaf' ? bare(node) : toJson(value);
}

function bare({ value }: Leaf): string {
  if (Buffer.isBuffer(value)) return value.toString('base64');
  return value instanceof Date ? value.toISOString() : String(value);
}

/** JSON leaves U+2028 and U+2029 as they are, but they end a line of dotenv, and of older JavaScript. */
export function escapeSeparators(text: string): string {
  return text.replace(/[\u2028\u2029]/g, escapeChar);
}

/** Splits a user's text at any kind of line break, replaces control characters with spaces, and drops empty lines. */
export function linesOf(text: string): string[] {
  return text
    .split(/[\n\r\v\f\u0085\u2028\u2029]/)
    .map((line) => line.replace(/\p{Cc}/gu, ' ').trim())
    .filter((line) => line !== '');
}
