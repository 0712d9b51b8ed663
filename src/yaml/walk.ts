import type { Alias, Document, ParsedNode, Scalar } from 'yaml';
import type { ConfigError, Origin } from '../error.js';
import { type Limits, overLimit } from '../tree/limits.js';
import { createMeasure } from '../tree/measure.js';
import type { Node } from '../tree/node.js';
import type { Key } from '../tree/plain.js';
import { isAlias, isMap, isMergeKey, isPair, isScalar, type ParsedPair } from './ast.js';
import { scalarValue } from './scalar.js';
import type { Source } from './source.js';
import { NO_BREAK_SPACE } from './syntax-error.js';
import { withTag } from './tag.js';

/**
 * Turns the yaml package's nodes into ours, in one linear pass. Its `toJS` would lose the positions, refuse an anchor
 * that is used 100 times, and take quadratic time over aliases.
 */
export class Walk {
  /** An anchor has no node until the walk has left it. */
  private readonly anchors = new Map<string, { node?: Node }>();
  private readonly keys: Key[];
  private readonly measure: ReturnType<typeof createMeasure>;
  private values = 0;

  constructor(
    private readonly source: Source,
    private readonly document: Document.Parsed,
  ) {
    this.keys = [source.section];
    this.measure = createMeasure(source.options.limits);
  }

  /** A mapping or list takes its origin from its key, which is where people look for it. */
  node(ast: ParsedNode, keyOffset?: number): Node {
    if (isAlias(ast)) return this.alias(ast);
    const anchor: { node?: Node } | undefined = ast.anchor ? {} : undefined;
    if (anchor) this.anchors.set(ast.anchor as string, anchor);

    const offset = ast.range[0];
    this.count(1, offset);
    let node: Node;
    if (isScalar(ast)) {
      node = this.leaf(ast);
    } else {
      if (this.keys.length > this.source.options.limits.depth) throw this.overLimit('depth', offset);
      const origin = this.source.origin(keyOffset ?? offset);
      node = isMap(ast) ? this.mapping(ast.items, origin) : this.list(ast.items, origin);
    }
    if (ast.tag) node = withTag(node, ast, this.document, this.source, this.keys);
    if (anchor) anchor.node = node;
    return node;
  }

  private leaf(ast: Scalar.Parsed): Node {
    const value = scalarValue(ast, this.document);
    if (value === undefined) throw this.error('the value does not fit its !! tag', ast.range[0]);
    const unquoted = ast.type === 'PLAIN' && !ast.tag ? ast.source : undefined;
    return { kind: 'leaf', value, unquoted, origin: this.source.origin(ast.range[0]) };
  }

  private list(asts: readonly (ParsedNode | ParsedPair)[], origin: Origin): Node {
    const items = asts.map((ast, index) => {
      this.keys.push(index);
      // The items of !!omap and !!pairs are bare pairs.
      const item = isPair(ast) ? this.mapping([ast], origin) : this.node(ast);
      this.keys.pop();
      return item;
    });
    return { kind: 'list', items, origin };
  }

  private mapping(pairs: readonly ParsedPair[], origin: Origin): Node {
    const entries = new Map<string, Node>();
    const keyOffsets = new Map<string, number>();
    for (const pair of pairs) {
      const offset = pair.key.range?.[0] ?? 0;
      if (isMergeKey(pair.key)) {
        this.mergeInto(entries, pair.value, offset);
        continue;
      }
      const key = this.key(pair.key);
      this.keys.push(key);
      const first = keyOffsets.get(key);
      if (first !== undefined && this.source.options.duplicateKeys === 'error') {
        throw this.error(`duplicate key; it is also set on line ${this.source.origin(first).line}`, offset);
      }
      keyOffsets.set(key, offset);
      entries.set(key, pair.value ? this.node(pair.value, offset) : this.blank(offset));
      this.keys.pop();
    }
    return { kind: 'map', entries, origin };
  }

  private blank(offset: number): Node {
    return { kind: 'leaf', value: null, unquoted: '', origin: this.source.origin(offset) };
  }

  private mergeInto(entries: Map<string, Node>, ast: ParsedNode | null, offset: number): void {
    const merged = ast ? this.node(ast) : this.blank(offset);
    for (const donor of merged.kind === 'list' ? merged.items : [merged]) {
      if (donor.kind !== 'map' || donor.tag || merged.tag)
        throw this.error('<< takes a mapping, or a list of mappings, with no custom tag', offset);
      donor.entries.forEach((child, key) => entries.has(key) || entries.set(key, child));
    }
  }

  private key(ast: ParsedNode): string {
    if (isScalar(ast) && !ast.anchor && !ast.tag) {
      // Indentation copied from a web page: valid YAML, but the key would land one level too high.
      if (ast.type === 'PLAIN' && ast.source.startsWith('\u00a0')) throw this.error(NO_BREAK_SPACE, ast.range[0]);
      return ast.source;
    }
    const textOf = (node: Node): string => {
      if (node.kind === 'leaf') return node.unquoted ?? String(node.value);
      if (node.kind === 'list') return node.items.map(textOf).join(',');
      const message = 'a mapping is used as a key; put quotes around a {{ template }} that was not rendered';
      throw this.error(message, ast.range[0]);
    };
    this.keys.push('?');
    const node = this.node(ast);
    this.keys.pop();
    return isScalar(ast) ? ast.source : textOf(node);
  }

  // The alias is never named: it may be a password that starts with * and has no quotes.
  private alias({ source: name, range: [offset] }: Alias.Parsed): Node {
    const anchor = this.anchors.get(name);
    if (!anchor) {
      const hint = 'anchors do not cross files or documents, and text that starts with * needs quotes';
      throw this.error(`the alias has no anchor above it; ${hint}`, offset);
    }
    if (!anchor.node) throw this.error('the alias is circular: it stands inside its own anchor', offset);
    const { values, depth } = this.measure(anchor.node, [this.source.section]);
    if (this.keys.length - 1 + depth > this.source.options.limits.depth) throw this.overLimit('depth', offset);
    this.count(values, offset);
    return anchor.node;
  }

  private count(values: number, offset: number): void {
    if ((this.values += values) > this.source.options.limits.values) throw this.overLimit('values', offset);
  }

  private overLimit(limit: keyof Limits, offset: number): ConfigError {
    return overLimit(this.source.options.limits, limit, this.keys, this.source.origin(offset));
  }

  private error(message: string, offset: number): ConfigError {
    return this.source.error(message, offset, this.keys);
  }
}
