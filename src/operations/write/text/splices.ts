import type { Node } from '#core';
import { isMap, isSeq } from '#formats/full-yaml';
import { lineEnd, lineStart } from '../../../formats/text/locate.js';
import { render, type Style } from '../render.js';
import {
  type Collection,
  columnOf,
  type Entry,
  isBlockScalar,
  isWrittenCollection,
  startsLine,
} from './entry-spans.js';

/** Replaces the text from `start` to `end`. An edit is a few of these, so it cannot touch any other byte. */
export type Splice = readonly [start: number, end: number, text: string];

/** An entry, or the place for a new one, among its siblings. */
export interface Site {
  readonly text: string;
  readonly parent: Collection;
  readonly entries: readonly Entry[];
  readonly index: number;
}

const indentLines = (lines: readonly string[], column: number): string =>
  lines.map((line) => `\n${line && ' '.repeat(column)}${line}`).join('');

/** One entry as lines that start at column 0. */
export function entryLines(key: string | undefined, value: Node, style: Style): string[] {
  const { origin } = value;
  const holder: Node =
    key === undefined
      ? { kind: 'list', items: [value], origin }
      : { kind: 'map', entries: new Map([[key, value]]), origin };
  const text = render(holder, style).slice(0, -1);
  return (style.isFlow ? text.slice(1, -1) : text).split('\n');
}

/** `head` follows the `:` or `-` on its line, and `body` is the lines below. */
function valueLines(parent: Collection, value: Node, style: Style): { head: string; body: string[] } {
  if (style.isFlow) return { head: render(value, style).slice(0, -1), body: [] };
  const [first = '', ...body] = entryLines(isMap(parent) ? 'k' : undefined, value, style);
  return { head: first.replace(/^(?:k:|-) ?/, ''), body };
}

export function replaceValue({ text, parent, entries, index }: Site, value: Node, style: Style): Splice[] {
  const { start, headEnd, hasIndicator, tag, value: old, end } = entries[index] as Entry;
  let { head, body } = valueLines(parent, value, style);
  if (
    isSeq(parent) &&
    body.length > 0 &&
    value.kind !== 'leaf' &&
    !head.startsWith('!') &&
    text.slice(start, headEnd).includes('&')
  ) {
    // Start on a new line. On the same line, the anchor would belong to the first key instead of the item.
    [head, body] = ['', [`  ${head}`, ...body]];
  }
  const below = indentLines(body, columnOf(text, start));
  const spaced = head && ` ${head}`;
  const splices: Splice[] = tag
    ? [[tag.offset - Number(text[tag.offset - 1] === ' '), tag.offset + tag.source.length, '']]
    : [];
  const headLineEnd = lineEnd(text, headEnd);

  if (!old)
    return [...splices, [headEnd, headEnd, (hasIndicator ? '' : ':') + spaced], [headLineEnd, headLineEnd, below]];
  const [oldStart] = old.range;
  const isBlock = isBlockScalar(old) || (isWrittenCollection(old) && !old.flow);
  if (oldStart > headLineEnd && (isBlock || below !== '')) {
    // The comments between the key and its old value stay.
    return [...splices, [headEnd, headEnd, spaced], [lineStart(text, oldStart) - 1, lineEnd(text, end), below]];
  }
  const from = head === '' ? headEnd : oldStart;
  const gap = from === headEnd && from > start && head !== '' ? ' ' : '';
  if (!isBlockScalar(old))
    return [...splices, [from, end, gap + head], [lineEnd(text, end), lineEnd(text, end), below]];
  const headerEnd = oldStart + text.slice(oldStart, oldStart + 4).search(/[^|>+\d-]|$/);
  return [...splices, [from, headerEnd, head], [headLineEnd, end, below]];
}

/** Puts a new entry before the one at the site's index, or last. */
export function insertEntry({ text, parent, entries, index }: Site, lines: readonly string[]): Splice[] {
  const [previous, next] = [entries[index - 1], entries[index]];
  const neighbour = previous ?? next;
  const [first = '', ...rest] = lines;
  if (!neighbour) return [[parent.range[0] + 1, parent.range[0] + 1, first]];
  const column = columnOf(text, neighbour.start);
  const hasOwnLine = !parent.flow || startsLine(text, neighbour.start);

  if (!previous) {
    const separator = (parent.flow ? ',' : '') + (hasOwnLine ? `\n${' '.repeat(column)}` : ' ');
    return [[neighbour.start, neighbour.start, first + indentLines(rest, column) + separator]];
  }
  let at = lineEnd(text, previous.end);
  if (parent.flow) {
    const [, comma] = /^\s*(,)?\s*(?:#.*)?$/.exec(text.slice(previous.end, at)) ?? [undefined, 'more'];
    if (!hasOwnLine || comma === 'more') return [[previous.end, previous.end, `, ${first}`]];
    return [
      [previous.end, previous.end, comma ? '' : ','],
      [at, at, indentLines([first + (comma ?? '')], column)],
    ];
  }
  // Comments that are indented deeper belong to the entry above.
  const isDeeperComment = (line: string): boolean => /^ *#/.test(line) && line.indexOf('#') > column;
  while (at < text.length && isDeeperComment(text.slice(at + 1, lineEnd(text, at + 1)))) at = lineEnd(text, at + 1);
  return [[at, at, indentLines(lines, column)]];
}

export function removeEntry({ text, parent, entries, index }: Site): Splice[] {
  const { start, end } = entries[index] as Entry;
  const [previous, next] = [entries[index - 1], entries[index + 1]];
  const stop = lineEnd(text, end);
  if (startsLine(text, start) && (!parent.flow || /^\s*,?\s*(?:#.*)?$/.test(text.slice(end, stop)))) {
    const from = lineStart(text, start);
    const line: Splice = stop < text.length ? [from, stop + 1, ''] : [Math.max(from - 1, 0), stop, ''];
    // The last entry had no comma after it, so the new last one must have none. JSON allows none.
    const hasLooseComma =
      parent.flow && !next && previous && text[previous.end] === ',' && !/^\s*,/.test(text.slice(end, stop));
    return hasLooseComma ? [[previous.end, previous.end + 1, ''], line] : [line];
  }
  const hasComment = (from: number, to: number): boolean => text.slice(from, to).includes('#');
  if (next && !hasComment(parent.flow ? end : stop, next.start)) return [[start, next.start, '']];
  if (!parent.flow) return [[start, stop, '']];
  if (!next && previous && !hasComment(previous.end, start)) return [[previous.end, end, '']];
  return [[start, end + (/^ *,/.exec(text.slice(end, stop))?.[0].length ?? 0), '']];
}

/** Puts a comment above the line on which an entry starts, unless it is there already. */
export function commentAbove({ text, entries, index }: Site, comment: string): Splice[] {
  const at = lineStart(text, (entries[index] as Entry).start);
  const indent = /^ */.exec(text.slice(at, lineEnd(text, at)))?.[0] ?? '';
  const lines = comment.toWellFormed().split(/\r\n|[\r\n\u0085\u2028\u2029]/);
  const block = lines.map((line) => `${indent}# ${line.replace(/(?!\t)\p{Cc}/gu, ' ')}`.trimEnd() + '\n').join('');
  return `\n${text.slice(0, at)}`.endsWith(`\n${block}`) ? [] : [[at, at, block]];
}

export function commentOutEntry({ text, entries, index }: Site): Splice[] {
  const { start, end } = entries[index] as Entry;
  const column = columnOf(text, start);
  const splices: Splice[] = [[start, start, '# ']];
  for (let at = lineEnd(text, start) + 1; at < end; at = lineEnd(text, at) + 1) {
    const indent = text.slice(at, lineEnd(text, at)).search(/[^ ]/);
    if (indent >= 0) splices.push([at + Math.min(indent, column), at + Math.min(indent, column), '# ']);
  }
  return splices;
}

/** Applies splices whose offsets count each line end as one character, and gives new lines the file's line end. */
export function applySplices(raw: string, splices: readonly Splice[]): string {
  const newline = /\r\n?|\n/.exec(raw)?.[0] ?? '\n';
  let [result, position, offset] = ['', 0, 0];
  const advanceTo = (target: number): string => {
    const from = position;
    for (; offset < target; offset++) position += raw[position] === '\r' && raw[position + 1] === '\n' ? 2 : 1;
    return raw.slice(from, position);
  };
  for (const [start, end, text] of splices.toSorted((a, b) => a[0] - b[0])) {
    result += advanceTo(start) + text.replaceAll('\n', newline);
    advanceTo(end);
  }
  return result + raw.slice(position);
}
