import { isList, isObject, type Node, type Origin } from '#core';
import type { YamlText } from './text/yaml-text.js';

/**
 * The parse cache's format. Raise it whenever a text would parse to other nodes, or they would be stored in another
 * way. An entry of another version is ignored.
 */
const FORMAT = 3;

/** A leaf's value. A value that JSON cannot represent is stored as its type and text. */
type Stored = string | number | boolean | null | [type: keyof typeof REVIVERS, text: string];

/**
 * One node. It comes after its children, and refers to them by row number. `unquoted` is 1 if it equals
 * `String(value)`. Nodes are stored as rows because an alias shares its anchor's node, and a copy for each alias could
 * be huge.
 */
type Row = [kind: 0 | 1 | 2, line: number, column: number, content: unknown, unquoted?: string | 0 | 1, marks?: object];

const REVIVERS = {
  bigint: BigInt,
  number: Number,
  Date: (text: string) => new Date(Number(text)),
  Buffer: (text: string) => Buffer.from(text, 'base64'),
};

/** All that decides what a file parses to. */
export function cacheKey({ text, keys, options }: YamlText): string {
  const { version, documents, duplicateKeys, unknownTags, tags, limits, includes, allowsScalar } = options;
  const remainingLimits = `${limits.depth - keys.length} ${limits.values}`;
  const inputs = [version, documents, duplicateKeys, unknownTags, tags, remainingLimits, includes, allowsScalar];
  return `yamlfold ${FORMAT} ${JSON.stringify(inputs)}\n${text}`;
}

export function toCacheEntry(trees: readonly Node[]): string {
  const rows: Row[] = [];
  const rowOf = new Map<Node, number>();
  const add = (node: Node): number => {
    const known = rowOf.get(node);
    if (known !== undefined) return known;
    const {
      origin: { line = 0, column = 0 },
      tag,
      directive,
    } = node;
    let row: Row;
    if (node.kind === 'leaf')
      row = [0, line, column, toStored(node.value), node.unquoted === String(node.value) ? 1 : (node.unquoted ?? 0)];
    else if (node.kind === 'list') row = [1, line, column, node.items.map(add), 0];
    else row = [2, line, column, [...node.entries].map(([key, child]) => [key, add(child)]), 0];
    const isBelowKey = node.kind === 'leaf' ? node.isBelowKey : undefined;
    if (tag ?? directive ?? isBelowKey) row.push({ tag, directive, isBelowKey });
    rowOf.set(node, rows.length);
    return rows.push(row) - 1;
  };
  return JSON.stringify([trees.map(add), rows]);
}

/**
 * The cache has already checked that the entry is complete. An entry holds no path, so it stays valid if the file is
 * moved.
 */
export function fromCacheEntry(entry: string, file: string): Node[] {
  const [roots, rows] = JSON.parse(entry) as [number[], Row[]];
  const nodes: Node[] = [];
  const at = (index: number): Node => nodes[index] as Node;
  for (const row of rows) {
    const origin: Origin = { kind: 'file', file, line: row[1], column: row[2] };
    const content = row[3];
    let node: Node;
    if (row[0] === 0) {
      const value = isList(content) ? REVIVERS[content[0] as keyof typeof REVIVERS](content[1] as string) : content;
      node = {
        kind: 'leaf',
        value,
        unquoted: row[4] === 1 ? String(value) : row[4] === 0 ? undefined : row[4],
        origin,
      };
    } else if (row[0] === 1) {
      node = { kind: 'list', items: (content as number[]).map(at), origin };
    } else {
      const entries = new Map<string, Node>();
      for (const pair of content as [string, number][]) entries.set(pair[0], at(pair[1]));
      node = { kind: 'map', entries, origin };
    }
    nodes.push(row[5] ? { ...node, ...row[5] } : node);
  }
  return roots.map(at);
}

function toStored(value: unknown): Stored {
  if (typeof value === 'bigint') return ['bigint', String(value)];
  if (Object.is(value, -0)) return ['number', '-0'];
  if (typeof value === 'number' && !Number.isFinite(value)) return ['number', String(value)];
  if (Buffer.isBuffer(value)) return ['Buffer', value.toString('base64')];
  return isObject(value) ? ['Date', String(Number(value))] : (value as Stored);
}
