import type { ParsedNode } from 'yaml';
import { attempt, ConfigError, type Keys, type ListNode, type Node, withLineFeeds } from '#core';
import { compose, parseInFull } from '#formats/full-yaml';
import { isSameTree } from '../../../common/same.js';
import { type ParseOptions, YamlText } from '../../../formats/text/yaml-text.js';
import { applySplices, type Splice } from './splices.js';

export interface TextDocument {
  readonly ast: ParsedNode;
  readonly tree: Node;
}

export interface EditedFile {
  readonly path: string;
  /** Where the file's value stands in the config. */
  readonly at: Keys;
  readonly parsing: ParseOptions;
  /** Adds the keys from `<<: !include` to a tree, so that they are treated like the keys from `<<: *anchor`. */
  readonly expandMerges: (tree: Node) => Node;
  readonly canEncode: (text: string) => boolean;
}

/** A file's text in memory. It takes a change only if the new text parses to exactly what was intended. */
export class FileText {
  /** The text with `\n` line endings. All offsets refer to this text. */
  text: string;
  /** The documents that are not empty. */
  documents: readonly TextDocument[];

  constructor(
    /** With the file's own line ends. */
    public raw: string,
    readonly file: EditedFile,
  ) {
    this.text = withLineFeeds(raw);
    this.documents = this.parse(this.text);
  }

  /**
   * Applies the first of `ways` after which the document at `position` parses to `expected` and the others are
   * unchanged.
   */
  apply(position: number, expected: Node | undefined, ways: Iterable<readonly Splice[]>): boolean {
    const intended: (Node | undefined)[] = this.documents.map(({ tree }) => tree);
    intended[position] = expected;
    const trees = intended.filter((tree) => tree !== undefined);
    for (const splices of ways) {
      const raw = applySplices(this.raw, splices);
      const text = withLineFeeds(raw);
      if (!this.file.canEncode(raw)) continue;
      const documents = attempt(() => this.parse(text));
      if (documents instanceof ConfigError && documents.code === 'LIMIT') throw documents;
      if (documents instanceof ConfigError || documents.length !== trees.length) continue;
      if (!documents.every(({ tree }, index) => isSameTree(tree, trees[index]))) continue;
      Object.assign(this, { raw, text, documents });
      return true;
    }
    return false;
  }

  private parse(text: string): TextDocument[] {
    const { path, at, parsing, expandMerges } = this.file;
    const source = new YamlText(text, path, at, parsing);
    const documents = compose(source, true);
    const parsed = parseInFull(source, documents);
    const trees = parsing.documents === 'list' ? ((parsed[0] as ListNode | undefined)?.items ?? []) : parsed;
    return documents.map(({ contents }, index) => ({
      ast: contents as ParsedNode,
      tree: expandMerges(trees[index] as Node),
    }));
  }
}
