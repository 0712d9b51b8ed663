import { CST, Lexer } from 'yaml';
import { lineEnd } from '../text/locate.js';

interface Scan {
  /** Where the first text in quotes or brackets starts that ends too early. */
  readonly start: number;
  readonly end: number;
  readonly isClosed: boolean;
}

/**
 * Text in quotes or brackets may go on in later lines, but only if those are indented more than its key. Otherwise it
 * seems not to be closed. This gives the offset of the first such line, if the text is closed when indentation is ignored.
 */
export function lineToIndent(text: string, errorOffset: number): { offset: number; isQuote: boolean } | undefined {
  const broken = scan(text, false);
  if (!broken || broken.start > errorOffset) return undefined;
  const rest = text.slice(broken.start);
  const whole = scan(rest, true);
  if (!whole?.isClosed || !/^[ \t]*(?:#.*)?$/.test(rest.slice(whole.end, lineEnd(rest, whole.end)))) return undefined;
  const offset = broken.end + Math.max(text.slice(broken.end).search(/\S/), 0);
  return { offset, isQuote: /^["']/.test(rest) };
}

/** With `stopsAtFirst`, it gives the first text in quotes or brackets even if that is closed. */
function scan(text: string, stopsAtFirst: boolean): Scan | undefined {
  let [offset, start, depth, isPlain] = [0, 0, 0, false];
  for (const lexeme of new Lexer().lex(text)) {
    const type: string | null = isPlain ? 'plain' : CST.tokenType(lexeme);
    isPlain = type === 'scalar';
    if (type === 'flow-error-end') return { start, end: offset, isClosed: false };
    if (type === 'scalar' || type === 'doc-mode') continue;
    if (depth === 0) start = offset;
    offset += lexeme.length;
    const isQuoted = type?.endsWith('quoted-scalar');
    if (isQuoted && !/^(?:"(?:[^"\\]|\\[^])*"|'(?:[^']|'')*')$/.test(lexeme.length > 100_000 ? '""' : lexeme))
      return { start, end: offset, isClosed: false };
    const isEnd = type === 'flow-seq-end' || type === 'flow-map-end';
    depth += Number(type === 'flow-seq-start' || type === 'flow-map-start') - Number(isEnd);
    if (stopsAtFirst && depth === 0 && (isQuoted || isEnd)) return { start, end: offset, isClosed: true };
  }
  return undefined;
}
