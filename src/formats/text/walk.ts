import {
  childNode,
  type ConfigError,
  createMeasure,
  type Key,
  type Leaf,
  type Limits,
  type Node,
  type Origin,
  overLimit,
} from '#core';
import { PENDING_MERGE } from './pending-merge.js';
import { taggedValue, unquotedValue } from './scalar.js';
import { withTag } from './tag.js';
import type { Token, TokenStream } from './token.js';
import type { YamlText } from './yaml-text.js';

export const NO_BREAK_SPACE = 'a no-break space (U+00A0) is used where YAML needs a plain space';

/**
 * Turns a document's tokens into nodes, in one linear pass. The parsers' own builders would lose the positions and round
 * long integers, and yaml's would refuse an anchor that is used 100 times.
 */
export class Walk {
  /** An anchor has no node until the walk has left it. */
  private readonly anchors = new Map<string, { node?: Node }>();
  private readonly keys: Key[];
  private readonly limits: Limits;
  private measure: ReturnType<typeof createMeasure> | undefined;
  private values = 0;

  constructor(
    private readonly source: YamlText,
    private readonly stream: TokenStream,
  ) {
    this.keys = [...source.keys];
    this.limits = source.options.limits;
  }

  /** A mapping or list takes its origin from its key, which is where people look for it. */
  node(token: Token, keyOffset = token.offset): Node {
    const { kind, offset } = token;
    if (kind === 'alias') return this.alias(token);
    if (token.tag && this.source.options.refusesTags)
      throw this.error('an encrypted file may not have a tag, which its MAC does not cover', offset);
    const anchor: { node?: Node } | undefined = token.anchor ? {} : undefined;
    if (anchor) this.anchors.set(token.anchor as string, anchor);

    if (++this.values > this.limits.values) throw this.overLimit('values', offset);
    let node: Node;
    if (kind === 'scalar') {
      node = this.leaf(token, keyOffset);
    } else {
      if (this.keys.length > this.limits.depth) throw this.overLimit('depth', offset);
      const origin = this.source.origin(keyOffset);
      node = kind === 'map' ? this.mapping(origin) : this.list(origin);
    }
    if (token.tag) node = withTag(node, token, this.stream.version, this.source, this.keys);
    if (anchor) anchor.node = node;
    return node;
  }

  private leaf({ text, tag, isPlain, offset }: Token, keyOffset: number): Node {
    const { version } = this.stream;
    const value = tag ? taggedValue(text, tag, version) : isPlain ? unquotedValue(text, version) : text;
    if (value === undefined) throw this.error('the value does not fit its !! tag', offset);
    if (value instanceof Date && Number.isNaN(Number(value))) throw this.error('there is no such date or time', offset);
    const origin = this.source.origin(offset);
    const leaf: Leaf = { kind: 'leaf', value, unquoted: isPlain && !tag ? text : undefined, origin };
    const isBelowKey = offset - keyOffset >= (origin.column as number) && isPlain && text.includes(':');
    return isBelowKey ? { ...leaf, isBelowKey } : leaf;
  }

  private list(origin: Origin): Node {
    const items: Node[] = [];
    for (let token = this.stream.next(); token.kind !== 'end'; token = this.stream.next()) {
      this.keys.push(items.length);
      items.push(this.node(token));
      this.keys.pop();
    }
    return { kind: 'list', items, origin };
  }

  private mapping(origin: Origin): Node {
    const { stream, keys } = this;
    const entries = new Map<string, Node>();
    // Each key that is written here, then its offset. A second Map for every mapping would slow all files down.
    const written: (string | number)[] = [];
    let merged: Set<string> | undefined;
    for (let token = stream.next(); token.kind !== 'end'; token = stream.next()) {
      const { offset } = token;
      if (token.text === '<<' && (token.tag ? token.tag === '!!merge' : token.isPlain)) {
        this.mergeInto(entries, (merged ??= new Set()), offset);
        continue;
      }
      const key = this.key(token);
      keys.push(key);
      if (entries.has(key) && !merged?.delete(key) && this.source.options.duplicateKeys === 'error') {
        const { line } = this.source.origin(written[written.indexOf(key) + 1] as number);
        throw this.error(`duplicate key; it is also set on line ${line}`, offset);
      }
      written.push(key, offset);
      entries.set(key, this.node(stream.next(), offset));
      keys.pop();
    }
    return { kind: 'map', entries, origin };
  }

  /** `added` collects the keys that came through `<<`, which the mapping may still set itself. */
  private mergeInto(entries: Map<string, Node>, added: Set<string>, offset: number): void {
    const merged = this.node(this.stream.next());
    const mergeSources = merged.kind === 'list' ? merged.items : [merged];
    // An included file is read after this one, and SOPS encrypts what is under `<<` as it does under any key. Such a
    // merge is postponed, and so is each one that comes after it, because the first merge that has a key wins.
    const isPostponed = (mergeSource: Node): boolean =>
      mergeSource.tag === '!include' || childNode(mergeSource, PENDING_MERGE) !== undefined;
    const { includes, refusesTags } = this.source.options;
    if (refusesTags || (includes && (entries.has(PENDING_MERGE) || mergeSources.some(isPostponed)))) {
      const earlier = entries.get(PENDING_MERGE);
      const items = earlier?.kind === 'list' ? [...earlier.items, ...mergeSources] : mergeSources;
      return void entries.set(PENDING_MERGE, { kind: 'list', items, origin: merged.origin });
    }
    for (const mergeSource of mergeSources) {
      if (mergeSource.kind !== 'map' || mergeSource.tag || merged.tag)
        throw this.error('<< takes a mapping, or a list of mappings, with no custom tag', offset);
      for (const [key, child] of mergeSource.entries) {
        if (entries.has(key)) continue;
        entries.set(key, child);
        added.add(key);
      }
    }
  }

  private key(token: Token): string {
    const { kind, text, offset } = token;
    if (kind === 'scalar' && !token.anchor && !token.tag) {
      // Indentation copied from a web page: valid YAML, but the key would land one level too high.
      if (token.isPlain && text.charCodeAt(0) === 0xa0) throw this.error(NO_BREAK_SPACE, offset);
      return text;
    }
    this.keys.push('?');
    const node = this.node(token);
    this.keys.pop();
    return kind === 'scalar' ? text : this.keyText(node, offset);
  }

  private keyText(node: Node, offset: number): string {
    if (node.kind === 'leaf') return node.unquoted ?? String(node.value);
    if (node.kind === 'list') return node.items.map((item) => this.keyText(item, offset)).join(',');
    throw this.error('a mapping is used as a key; put quotes around a {{ template }} that was not rendered', offset);
  }

  // Errors never show the name of the alias: it may be a password that starts with * and has no quotes.
  private alias({ text: name, offset }: Token): Node {
    const anchor = this.anchors.get(name);
    if (!anchor) {
      const hint = 'anchors do not cross files or documents, and text that starts with * needs quotes';
      throw this.error(`the alias has no anchor above it; ${hint}`, offset);
    }
    if (!anchor.node) throw this.error('the alias is circular: it is used inside its own anchor', offset);
    const { values, depth } = (this.measure ??= createMeasure(this.limits))(anchor.node, this.source.keys);
    if (this.keys.length - 1 + depth > this.limits.depth) throw this.overLimit('depth', offset);
    if ((this.values += values) > this.limits.values) throw this.overLimit('values', offset);
    return anchor.node;
  }

  private overLimit(limit: keyof Limits, offset: number): ConfigError {
    return overLimit(this.limits, limit, this.keys, this.source.origin(offset));
  }

  private error(message: string, offset: number): ConfigError {
    return this.source.error(message, offset, this.keys);
  }
}
