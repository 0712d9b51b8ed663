import type { CST, ParsedNode, YAMLMap, YAMLSeq } from 'yaml';
import { isMap, isMergeKey, isPair, isScalar, isSeq } from '#formats/full-yaml';
import { lineEnd, lineStart } from '../../../formats/text/locate.js';
import type { Style } from '../render.js';

export type Collection = YAMLMap.Parsed | YAMLSeq.Parsed;

/** Where one key and its value, or one item of a list, stand in the text. */
export interface Entry {
  /** Undefined for `<<`, and for a key that is not a scalar. */
  readonly key: string | undefined;
  readonly start: number;
  /** After the `:` or `-`, and after the value's anchor and tag. */
  readonly headEnd: number;
  /** False for a key that stands alone, as in `{ a, b }`. */
  readonly hasIndicator: boolean;
  readonly tag: CST.SourceToken | undefined;
  /** Null if nothing is written. */
  readonly value: ParsedNode | null;
  readonly end: number;
}

const FILLER = /^(?:space|newline|comment|comma)$/;
const isMeaningful = (token: CST.SourceToken): boolean => !FILLER.test(token.type);
const endOfToken = (token: CST.SourceToken): number => token.offset + token.source.length;

/** A mapping or list with syntax of its own. The `a: 1` in `[a: 1]`, and an `!!omap`, have none. */
export function isWrittenCollection(node: ParsedNode | null | undefined): node is Collection {
  return (isMap(node) || (isSeq(node) && !node.items.some(isPair))) && node.srcToken !== undefined;
}

/** The document must have been composed with its source tokens. */
export function entriesIn(collection: Collection, text: string): Entry[] {
  const tokens = (collection.srcToken as CST.BlockMap | CST.BlockSequence | CST.FlowCollection)
    .items as CST.CollectionItem[];
  const items = tokens.filter(({ start, key, sep, value }) => key || sep || value || start.some(isMeaningful));
  return collection.items.map((child, index): Entry => {
    const item = items[index] as CST.CollectionItem;
    const before = item.start.filter(isMeaningful);
    if (!isPair(child)) {
      const start = before[0]?.offset ?? child.range[0];
      // The anchor and tag in `[&x a: 1]` are the key's.
      return toEntry(String(index), start, start, item.sep ? [] : before, child, true, text);
    }
    const { key, value } = child;
    const after = item.sep?.filter(isMeaningful) ?? [];
    const name = isScalar(key) && !isMergeKey(key) ? key.source : undefined;
    return toEntry(name, before[0]?.offset ?? key.range[0], endOf(key, text), after, value, after.length > 0, text);
  });
}

function toEntry(
  key: string | undefined,
  start: number,
  keyEnd: number,
  head: readonly CST.SourceToken[],
  node: ParsedNode | null,
  hasIndicator: boolean,
  text: string,
): Entry {
  const last = head.at(-1);
  const headEnd = last ? endOfToken(last) : keyEnd;
  const value = node && node.range[1] > node.range[0] ? node : null;
  const tag = head.find(({ type }) => type === 'tag');
  return { key, start, headEnd, hasIndicator, tag, value, end: value ? endOf(value, text) : headEnd };
}

export function isBlockScalar(node: ParsedNode | null): boolean {
  return isScalar(node) && (node.type === 'BLOCK_LITERAL' || node.type === 'BLOCK_FOLDED');
}

/** Where a node's own text ends. The range of a block also covers the line ends and comments after it. */
export function endOf(node: ParsedNode, text: string): number {
  if (isWrittenCollection(node) && !node.flow) return (entriesIn(node, text).at(-1) as Entry).end;
  const [start, end] = node.range;
  const endsInBlankLines =
    isBlockScalar(node) && /(?:^|\n)[ \t]*\n$|\n[ \t]+$/.test((node as { source: string }).source);
  if (endsInBlankLines) return text[end - 1] === '\n' ? end - 1 : end;
  const trimmed = start + text.slice(start, end).trimEnd().length;
  return isBlockScalar(node) ? lineEnd(text, trimmed) : isScalar(node) ? end : trimmed;
}

export function columnOf(text: string, offset: number): number {
  return offset - lineStart(text, offset);
}

export function startsLine(text: string, offset: number): boolean {
  return text.slice(lineStart(text, offset), offset).trim() === '';
}

/** The indentation that a document uses, from the first mapping and the first list that stand under a key. */
export function styleOf(root: ParsedNode | null | undefined, text: string): Style {
  const steps: { map?: number; seq?: number } = {};
  const visit = (node: ParsedNode | null | undefined): void => {
    if (!isWrittenCollection(node) || node.flow) return;
    for (const { start, value } of entriesIn(node, text)) {
      if (steps.map !== undefined && steps.seq !== undefined) return;
      if (isMap(node) && isWrittenCollection(value) && !value.flow) {
        steps[isMap(value) ? 'map' : 'seq'] ??= columnOf(text, value.range[0]) - columnOf(text, start);
      }
      visit(value);
    }
  };
  visit(root);
  const indent = Math.max(steps.map ?? (steps.seq || 2), 1);
  return {
    indent,
    indentSeq: steps.seq === undefined || steps.seq >= indent,
    lineWidth: 0,
    isJson: isWrittenCollection(root) && /^[[{][\s[{]*"/.test(text.slice(root.range[0])),
  };
}
