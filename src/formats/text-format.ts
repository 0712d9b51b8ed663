import {
  childNode,
  type FileReading,
  type Format,
  type Issue,
  type Keys,
  type Limits,
  mapChildren,
  type Node,
  toPath,
  withLineFeeds,
} from '#core';
import { loadEncrypted, loadJson, loadParsers, loadYaml } from '#on-demand';
import type { IncludeOptions } from '../features/includes/options.js';
import { Cache } from '../platform/disk/cache.js';
import { hasDisk } from '../platform/host/process.js';
import { cacheKey, fromCacheEntry, toCacheEntry } from './cache-entry.js';
import type { Decrypt, FormatOptions, Parser } from './options.js';
import { isJsonFile } from './text/json-lexeme.js';
import { CIPHERTEXT, type ParseOptions, YamlText } from './text/yaml-text.js';

const MAX_KEPT_LENGTH = 100_000;

/** The usual format of a config: YAML or JSON by the file's name, and either of them encrypted. */
export class TextFormat implements Format {
  /** The last text of each small file with its trees, since a reload finds most files unchanged. */
  private readonly parsed = new Map<string, { readonly text: string; readonly trees: Node[] }>();

  constructor(
    readonly parsing: ParseOptions,
    private readonly cache: Cache | undefined,
    private readonly decrypt: Decrypt | undefined,
    private readonly parsers: FormatOptions['parsers'],
  ) {}

  /** The user's function for a file, if its extension has one. */
  parserFor(file: string): Parser | undefined {
    const isFor = (extension: string): boolean =>
      file.toLowerCase().endsWith(extension.replace(/^\.?/, '.').toLowerCase());
    return this.parsers && Object.entries(this.parsers).find(([extension]) => isFor(extension))?.[1];
  }

  parse(text: string, { file, name, warnings }: FileReading): Node[] {
    if (file.isEncrypted) loadEncrypted().requireCiphertext(text, name, file.at, this.parsing);
    return this.parseText(text, name, file.at, warnings);
  }

  /** `keys` is the path that the text's value will have in the config. */
  parseText(text: string, file: string, keys: Keys, warnings?: Issue[]): Node[] {
    const source = new YamlText(withLineFeeds(text), file, keys, this.parsing);
    const parser = this.parserFor(file);
    if (parser) return loadParsers().parseWith(parser, source).map(withEditorHintMarked);
    const decrypted = text.includes(CIPHERTEXT) && loadEncrypted().parseEncrypted(source, this.decrypt);
    // JSON is not cached, because parsing it is as fast as reading a cache entry.
    const trees = decrypted || (isJsonFile(file) ? loadJson().parseJson(source, warnings) : this.parseYaml(source));
    return trees.map(withEditorHintMarked);
  }

  with(changes: Partial<ParseOptions>): TextFormat {
    return new TextFormat({ ...this.parsing, ...changes }, this.cache, this.decrypt, this.parsers);
  }

  withoutCache(): TextFormat {
    return new TextFormat(this.parsing, undefined, this.decrypt, this.parsers);
  }

  /**
   * The cache holds only the result of parsing. Tags, includes, environment variables and secret files are all applied
   * later.
   */
  private parseYaml(source: YamlText): Node[] {
    const { cache, parsed } = this;
    const { file, text } = source;
    if (!cache) {
      const last = parsed.get(file);
      const trees = last?.text === text ? last.trees : loadYaml().parseYaml(source);
      if (text.length <= MAX_KEPT_LENGTH) parsed.set(file, { text, trees });
      return trees;
    }
    const key = cacheKey(source);
    const entry = cache.get(key);
    if (entry !== undefined) return fromCacheEntry(entry, source.file);
    const trees = loadYaml().parseYaml(source);
    cache.set(key, toCacheEntry(trees));
    return trees;
  }
}

export function createTextFormat(
  { yaml = {}, cache, decrypt, include, parsers }: FormatOptions & IncludeOptions,
  limits: Limits,
  cwd: string,
): TextFormat {
  const ownTags = Object.keys(yaml.tags ?? {}).sort();
  const parsing: ParseOptions = {
    version: yaml.version ?? '1.2',
    documents: yaml.documents ?? 'error',
    duplicateKeys: yaml.duplicateKeys ?? 'error',
    unknownTags: yaml.unknownTags ?? 'error',
    tags: include ? [...new Set([...ownTags, '!file', '!include'])] : ownTags,
    includes: include ? !ownTags.includes('!include') : undefined,
    limits,
  };
  const parseCache = cache === undefined || !hasDisk() ? undefined : new Cache(toPath(cache, cwd));
  return new TextFormat(parsing, parseCache, decrypt?.['~decrypt'] as Decrypt | undefined, parsers);
}

/** A `$schema` at the top of a file is there for editors. */
function withEditorHintMarked(tree: Node): Node {
  const hint = childNode(tree, '$schema');
  if (hint?.kind !== 'leaf') return tree;
  return mapChildren(tree, (child) => (child === hint ? { ...hint, isEditorHint: true } : child));
}
