// Ordinary files are read by js-yaml, which is several times faster than the yaml package. It is also less strict, so
// this file gives up on all syntax where the two may differ. test/formats/parsers.test.ts checks that they agree.

import {
  COLLECTION_STYLE,
  type Event,
  EVENT_ID,
  getScalarValue,
  type MappingEvent,
  parseEvents,
  SCALAR_STYLE,
  type ScalarEvent,
  type SequenceEvent,
} from 'js-yaml';
import { type Limits, problem } from '#core';
import { unlessItThrows } from '../../platform/host/built-in.js';
import { END, type Token, type TokenStream, type YamlVersion } from '../text/token.js';
import type { YamlText } from '../text/yaml-text.js';
import { hasCutValue, withShortComments } from './short-comments.js';

const ODD_CHARACTER = /[\t\u0085\u2028\u2029\ufeff]|\\U(?!000|0010)|\\\n *\n/;
/** A directive, a document's end, a `---` that is indented or has more on its line, or an explicit key or value. */
const ODD_LINE = /^(?:%| *\.\.\.| +---(?!\S)|--- +[^ #\n]|[ -]*\?(?: |$)| *:(?: |$))/m;
const COMMENT_AT_MARGIN = /\s*\n#/y;
const PLAIN_TAG = /^!(?:[\w./:-]+|!(?:str|int|float|bool|null))$/;
const BEFORE_BLOCK_HEADER = /[^#|>]*(?:#.*\n[^#|>]*)*/y;
const SEPARATOR = /[,:[{]|- |-\n/g;
const [SPACE, COLON] = [32, 58];
const NOWHERE = -1;

/** The document of an ordinary file, and the text that its offsets refer to. */
export interface FastTokens {
  readonly text: string;
  readonly streams: readonly TokenStream[];
}

/** Undefined, or an error from a later `next`, leaves the file to the yaml package. */
export function fastTokens({ text: original, options: { limits, version } }: YamlText): FastTokens | undefined {
  if (ODD_CHARACTER.test(original)) return undefined;
  let text = withShortComments(original);
  let events = eventsOf(text, limits);
  if (text !== original && events && hasCutValue(text, events)) {
    text = original;
    events = eventsOf(text, limits);
  }
  if (!events || events[1]?.type === EVENT_ID.SCALAR) return undefined;
  return { text, streams: events.length === 0 ? [] : [new EventStream(text, events, version)] };
}

function eventsOf(text: string, limits: Limits): Event[] | undefined {
  if (ODD_LINE.test(text) || mayHaveMoreThan(limits.values, text)) return undefined;
  return unlessItThrows(() => parseEvents(text, { maxDepth: limits.depth }));
}

/** The events of a file that is far past the limit could fill the heap. */
function mayHaveMoreThan(values: number, text: string): boolean {
  if (text.length <= values) return false;
  let count = 0;
  for (SEPARATOR.lastIndex = 0; count <= values && SEPARATOR.test(text);) count++;
  return count > values;
}

function giveUp(): never {
  throw problem('SYNTAX', 'the file needs the full parser');
}

class EventStream implements TokenStream {
  readonly offset = 0;
  private index = 1;
  /** Where the last scalar, alias, anchor or tag ended. For a key, that is after its colon. */
  private end = 0;
  private openBrackets = 0;
  private role: 'key' | 'value' | 'item' = 'item';
  /** The role that comes next in each collection that is open. */
  private readonly outer: ('key' | 'item')[] = [];

  constructor(
    private readonly text: string,
    private readonly events: readonly Event[],
    readonly version: YamlVersion,
  ) {}

  next(): Token {
    const event = this.events[this.index++] as Event;
    if (event.type === EVENT_ID.POP) return this.close();
    if (this.role === 'key') return this.key(event);
    if (event.type !== EVENT_ID.ALIAS) return this.value(event as ScalarEvent | MappingEvent | SequenceEvent);

    if (this.role === 'value') this.role = 'key';
    const name = this.name(event.anchorStart, event.anchorEnd);
    return {
      kind: 'alias',
      offset: event.anchorStart - 1,
      text: name,
      isPlain: false,
      anchor: undefined,
      tag: undefined,
    };
  }

  private close(): Token {
    this.role = this.outer.pop() as 'key' | 'item';
    if (this.openBrackets > 0) this.openBrackets--;
    const hasSecondDocument = this.outer.length === 0 && this.index + 1 < this.events.length;
    return hasSecondDocument ? giveUp() : END;
  }

  /** A key must be a bare scalar of one short line, with its colon on that line. */
  private key(event: Event): Token {
    if (event.type !== EVENT_ID.SCALAR || event.valueStart === NOWHERE) giveUp();
    const { text } = this;
    const { valueStart, valueEnd } = event;
    const isPlain = event.style === SCALAR_STYLE.PLAIN;
    const colon = this.afterSpaces(isPlain ? valueEnd : valueEnd + 1);
    const isBare = event.anchorStart === NOWHERE && event.tagStart === NOWHERE;
    if (!isBare || text.charCodeAt(colon) !== COLON || colon - valueStart > 1000) giveUp();
    if (!event.fast && text.slice(valueStart, valueEnd).includes('\n')) giveUp();
    this.end = colon + 1;
    this.role = 'value';
    const offset = isPlain ? valueStart : valueStart - 1;
    if (this.openBrackets === 0 && !this.startsEntry(offset)) giveUp();
    return { kind: 'scalar', offset, text: getScalarValue(text, event), isPlain, anchor: undefined, tag: undefined };
  }

  private value(event: ScalarEvent | MappingEvent | SequenceEvent): Token {
    const { text, role, end: before } = this;
    const anchor = event.anchorStart === NOWHERE ? undefined : this.name(event.anchorStart, event.anchorEnd);
    const tag = event.tagStart === NOWHERE ? undefined : this.name(event.tagStart, event.tagEnd);
    if (tag !== undefined && !PLAIN_TAG.test(tag)) giveUp();
    if ((anchor ?? tag) !== undefined && /[[{]/.test(text.charAt(this.end))) giveUp();
    const after = role === 'value' ? 'key' : 'item';

    if (event.type === EVENT_ID.SCALAR) {
      // An empty list item has no key from which its position could be found.
      if (event.valueStart === NOWHERE && role === 'item') giveUp();
      if (event.valueStart > before + 2 && this.isBelowMarginComment(event)) giveUp();
      this.role = after;
      const isPlain = event.style === SCALAR_STYLE.PLAIN;
      return {
        kind: 'scalar',
        offset: this.passScalar(event),
        text: getScalarValue(text, event),
        isPlain,
        anchor,
        tag,
      };
    }
    const isBlockUnderKey = role === 'value' && event.style === COLLECTION_STYLE.BLOCK;
    if (isBlockUnderKey && text.lastIndexOf('\n', event.start) < before) giveUp();
    const isMap = event.type === EVENT_ID.MAPPING;
    if (event.style === COLLECTION_STYLE.FLOW) this.openBrackets++;
    this.outer.push(after);
    this.role = isMap ? 'key' : 'item';
    return { kind: isMap ? 'map' : 'list', offset: event.start, text: '', isPlain: false, anchor, tag };
  }

  /** The yaml package gets the indentation wrong for a scalar on its own line below a comment that is not indented. */
  private isBelowMarginComment({ valueStart }: ScalarEvent): boolean {
    const gap = this.text.slice(this.end, valueStart);
    return gap.includes('\n#') && !gap.slice(gap.lastIndexOf('\n')).includes('-');
  }

  /** Moves past a scalar, and returns where it starts. Its event tells only where its content starts. */
  private passScalar({ valueStart, valueEnd, style }: ScalarEvent): number {
    const { text, end } = this;
    if (valueStart === NOWHERE) return this.afterSpaces(end);
    if (style < SCALAR_STYLE.LITERAL_BLOCK) {
      const quote = style === SCALAR_STYLE.PLAIN ? 0 : 1;
      this.end = valueEnd + quote;
      if (this.openBrackets > 0 && this.match(COMMENT_AT_MARGIN, this.end) !== NOWHERE) giveUp();
      return valueStart - quote;
    }
    // The parsers count a last line of spaces differently.
    const content = text.slice(valueStart, valueEnd);
    if (/(?:^|\n) /.test(content.slice(content.trimEnd().length))) giveUp();
    this.end = valueEnd;
    return this.match(BEFORE_BLOCK_HEADER, end);
  }

  /** Returns where the match ends. */
  private match(sticky: RegExp, start: number): number {
    sticky.lastIndex = start;
    return sticky.test(this.text) ? sticky.lastIndex : NOWHERE;
  }

  private name(start: number, end: number): string {
    this.end = Math.max(this.end, end);
    return this.text.slice(start, end);
  }

  /** Whether only indentation, or the dash of an item, stands before an offset. */
  private startsEntry(offset: number): boolean {
    let at = offset - 1;
    while (at >= 0 && this.text.charCodeAt(at) === SPACE) at--;
    return at < 0 || this.text[at] === '\n' || this.text[at] === '-';
  }

  private afterSpaces(start: number): number {
    let at = start;
    while (this.text.charCodeAt(at) === SPACE) at++;
    return at;
  }
}
