import type { ParsedNode } from 'yaml';
import {
  attempt,
  blank,
  childNode,
  childrenOf,
  type ConfigError,
  type ErrorCode,
  type Key,
  type Keys,
  leavesOf,
  type ListNode,
  type Node,
  nodeAt,
  printPath,
  problem,
} from '#core';
import { isAlias, isMap, isScalar } from '#formats/full-yaml';
import { isSameTree } from '../../../common/same.js';
import { isJsonFile } from '../../../formats/text/json-lexeme.js';
import { render, renderJson, type Style, verbatim } from '../render.js';
import { type Collection, endOf, entriesIn, type Entry, isWrittenCollection, styleOf } from './entry-spans.js';
import type { FileText } from './file-text.js';
import { differences, withNode } from './node-changes.js';
import {
  commentAbove,
  commentOutEntry,
  entryLines,
  insertEntry,
  removeEntry,
  replaceValue,
  type Site,
  type Splice,
} from './splices.js';

/** How far a path can be followed through the text of one document. */
interface Trail {
  readonly position: number;
  readonly tree: Node | undefined;
  /** The path within the document. */
  readonly keys: Keys;
  /** The entry of each key that is written there. */
  readonly sites: readonly Site[];
  /** The entry of the last key, if the whole path is written there. */
  readonly site: Site | undefined;
  /** The value of the last of `sites`. */
  readonly ast: ParsedNode | null;
}

/** Each edit parses the file again, so a value that needs more edits than this is rewritten as a whole. */
const MAX_SEPARATE_EDITS = 50;

/** Edits one file and keeps its comments and formatting. Paths start at the top of the file. */
export class Editor {
  constructor(readonly content: FileText) {}

  /** The node that this file has at a path, without the other layers. */
  nodeAt(path: Keys): Node | undefined {
    const items = this.content.documents.map(({ tree }) => tree);
    if (this.content.file.parsing.documents !== 'list')
      return nodeAt(
        items.findLast((tree) => nodeAt(tree, path)),
        path,
      );
    return nodeAt({ kind: 'list', items, origin: { kind: 'file' } }, path);
  }

  /** `after` names the sibling that a new entry follows. */
  set(path: Keys, newNode: Node, after?: Key): void {
    const trail = this.follow(path);
    const { tree, keys, sites, ast } = trail;
    const old = nodeAt(tree, keys);
    const value: Node =
      old?.directive === 'override' && old.kind === newNode.kind && !newNode.tag
        ? { ...newNode, directive: 'override' }
        : newNode;
    if (isSameTree(old, value)) return;
    if (old && sites.length === keys.length && isWrittenCollection(ast) && this.setInPieces(path, old, value)) return;
    const expected = withNode(tree, keys, value, (message) => this.refusal(path, message));
    this.apply(path, trail, expected, this.waysToSet(trail, expected, after));
  }

  delete(path: Keys, asComment = false): void {
    // Under `documents: 'merge'`, several documents may hold the key.
    for (let position = this.content.documents.length - 1; position >= 0; position--) {
      const trail = this.follow(path, position);
      if (trail.position !== position || !nodeAt(trail.tree, trail.keys)) continue;
      const { tree, keys, site, ast } = trail;
      if (keys.length === 0) throw this.refusal(path, 'a whole document cannot be deleted');
      const expected = withNode(tree, keys, undefined, (message) => this.refusal(path, message));
      const parent = nodeAt(expected, keys.slice(0, -1)) as Node;
      if (!site) {
        if (asComment || isWrittenCollection(ast))
          throw this.refusal(path, 'the key is not written here; it comes from an alias or <<');
        this.apply(path, trail, expected, this.waysToSet(trail, expected, undefined, true));
        continue;
      }
      const splices = asComment ? commentOutEntry(site) : removeEntry(site);
      if (site.entries.length > 1 || site.parent.flow) {
        this.apply(path, trail, expected, [splices]);
      } else if (keys.length === 1) {
        if (!this.content.apply(position, undefined, [splices])) throw this.inexact(path);
      } else if (asComment) {
        this.apply(
          path,
          trail,
          withNode(tree, keys.slice(0, -1), blank(parent.origin), () => this.inexact(path)),
          [splices],
        );
      } else {
        // A block cannot be empty, so `{}` or `[]` takes its place.
        this.apply(path, trail, expected, this.waysToSet(this.follow(path.slice(0, -1), position), expected));
      }
    }
  }

  comment(path: Keys, comment: string): void {
    const { position, tree, site } = this.follow(path);
    if (!site) throw this.refusal(path, 'the key has no line of its own in this file');
    if (!this.content.apply(position, tree, [commentAbove(site, comment)])) throw this.inexact(path);
  }

  refusal(path: Keys, message: string, code: ErrorCode = 'WRITE'): ConfigError {
    const { at, path: file } = this.content.file;
    return problem(code, message, printPath([...at, ...path]), { kind: 'file', file });
  }

  /** Changes only the children that differ, so that the comments and spellings of the others stay. */
  private setInPieces(path: Keys, old: Node, value: Node): boolean {
    if (old.kind !== value.kind || old.tag !== value.tag || old.directive !== value.directive) return false;
    const steps = differences(old, value);
    if ([...childrenOf(value)].length === 0 || [...childrenOf(old)].length === 0 || steps.length > MAX_SEPARATE_EDITS)
      return false;
    const { raw, text, documents } = this.content;
    const failure = attempt(() => {
      for (const { key, node, isInserted } of steps) {
        if (!node) this.delete([...path, key]);
        else if (isInserted) this.insertItem(path, Number(key), node);
        else this.set([...path, key], node);
      }
    });
    if (failure) Object.assign(this.content, { raw, text, documents });
    return !failure;
  }

  private insertItem(path: Keys, index: number, item: Node): void {
    const trail = this.follow(path);
    const list = nodeAt(trail.tree, trail.keys) as ListNode;
    const expected = withNode(trail.tree, trail.keys, { ...list, items: list.items.toSpliced(index, 0, item) }, () =>
      this.inexact(path),
    );
    const site = this.siteIn(trail.ast as Collection, () => index);
    this.apply(
      path,
      trail,
      expected,
      this.styles(trail, site).map((style) => insertEntry(site, entryLines(undefined, item, style))),
    );
  }

  /** Yields alternative edits, best first, that write what `expected` has at the point where the trail ends. */
  private *waysToSet(trail: Trail, expected: Node, after?: Key, isWhole = false): Generator<Splice[]> {
    const { text } = this.content;
    const { keys, sites, ast } = trail;
    const here = nodeAt(expected, keys.slice(0, sites.length)) as Node;
    const key = keys[sites.length];
    const site = sites.at(-1);
    this.refuseSecretCopy(keys, key !== undefined && isWrittenCollection(ast) ? (childNode(here, key) as Node) : here);
    if (key !== undefined && isWrittenCollection(ast)) {
      const gap = this.siteIn(
        ast,
        (entries) =>
          entries.findIndex((entry) => after !== undefined && entry.key === String(after) && isMap(ast)) + 1 ||
          entries.length,
      );
      for (const style of this.styles(trail, gap))
        yield insertEntry(gap, entryLines(isMap(ast) ? String(key) : undefined, childNode(here, key) as Node, style));
    } else if (site) {
      // To change one key of an alias, write `<<: *anchor`, so that the other keys still follow the anchor.
      const merges = key !== undefined && !isWhole && isAlias(ast) && here.kind === 'map' && !here.tag;
      const entries =
        merges &&
        new Map([
          ['<<', verbatim(`*${ast.source}`, here.origin)],
          [String(key), childNode(here, key) as Node],
        ]);
      for (const value of entries ? [{ ...here, entries }, here] : [here]) {
        for (const style of this.styles(trail, site)) yield replaceValue(site, value, style);
      }
    } else {
      for (const style of this.styles(trail)) {
        const whole = style.isJson && !ast ? `${renderJson(here, style)}\n` : render(here, style);
        yield ast
          ? [[ast.range[0], endOf(ast, text), whole.slice(0, -1)]]
          : [[text.length, text.length, (/[^\n]$/.test(text) ? '\n' : '') + whole]];
      }
    }
  }

  /**
   * Setting a key that comes through `<<` copies its siblings into this file. That is refused if one was read from a
   * secret file.
   */
  private refuseSecretCopy(path: Keys, written: Node): void {
    if (!leavesOf(written).some(({ isSecret, failure }) => isSecret ?? failure)) return;
    throw this.refusal(path, 'this would copy a secret out of an included file; edit that file, or an overlay');
  }

  /** The styles to try, from the one that matches the file best to the safest. */
  private styles({ position }: Trail, site?: Site): Style[] {
    const { documents, text, file } = this.content;
    const documentStyle = styleOf(documents[position]?.ast, text);
    const style = { ...documentStyle, isJson: documentStyle.isJson || isJsonFile(file.path) };
    const old = site?.entries[site.index]?.value;
    const quotes = isScalar(old) && (old.type === 'QUOTE_SINGLE' || old.type === 'QUOTE_DOUBLE') ? old.type : undefined;
    const isFlow = style.isJson || site?.parent.flow || (isWrittenCollection(old) && old.flow && old.items.length > 0);
    return [
      { ...style, quotes, isFlow },
      { ...style, isFlow: style.isJson || site?.parent.flow, isSafe: true },
      { ...style, isFlow: true, isSafe: true },
    ];
  }

  private follow(path: Keys, wanted?: number): Trail {
    const { documents, file } = this.content;
    const isList = file.parsing.documents === 'list';
    const keys = isList ? path.slice(1) : path;
    const holder = documents.findLastIndex(({ tree }) => nodeAt(tree, keys));
    const position = isList ? Number(path[0]) : (wanted ?? (holder < 0 ? Math.max(documents.length - 1, 0) : holder));
    if (isList && !documents[position]) throw this.refusal(path, 'the path must start with the index of a document');

    const sites: Site[] = [];
    let ast = documents[position]?.ast ?? null;
    for (const key of keys) {
      const site =
        isWrittenCollection(ast) &&
        this.siteIn(ast, (entries) => entries.findLastIndex((entry) => entry.key === String(key)));
      if (!site || site.index < 0) break;
      sites.push(site);
      ast = (site.entries[site.index] as Entry).value;
    }
    const site = sites.length === keys.length ? sites.at(-1) : undefined;
    return { position, tree: documents[position]?.tree, keys, sites, site, ast };
  }

  private siteIn(parent: Collection, indexIn: (entries: readonly Entry[]) => number): Site {
    const { text } = this.content;
    const entries = entriesIn(parent, text);
    return { text, parent, entries, index: indexIn(entries) };
  }

  private apply(path: Keys, trail: Trail, expected: Node, ways: Iterable<readonly Splice[]>): void {
    if (this.content.apply(trail.position, expected, ways)) return;
    const isShared = trail.sites.some(({ entries, index }) => entries[index]?.value?.anchor);
    throw isShared
      ? this.refusal(path, 'this has an anchor, and its aliases would change with it')
      : this.inexact(path);
  }

  private inexact(path: Keys): ConfigError {
    return this.refusal(path, 'the edit cannot be made without changing something else in the file');
  }
}
