import type { Cache } from '../disk/cache.js';
import { attempt, displayFile, problem, throwAll } from '../error.js';
import type { Node } from '../tree/node.js';
import { printPath } from '../tree/path.js';
import { cacheKey, fromCacheEntry, toCacheEntry } from '../yaml/cache-format.js';
import { withLineFeeds } from '../yaml/decode.js';
import { parse } from '../yaml/parse.js';
import { type ParseOptions, Source } from '../yaml/source.js';
import type { Tags } from '../yaml/tag.js';
import type { ConfigFile } from './catalog.js';
import { applyTags } from './tags.js';
import { readText, type TextOptions } from './text-file.js';

export interface FileOptions extends TextOptions {
  readonly parsing: ParseOptions;
  readonly tags: Tags;
  readonly cache: Cache | undefined;
}

export interface FileLayer {
  readonly file: ConfigFile;
  /** Lowest first; none for an empty file. */
  readonly trees: readonly Node[];
}

/** Reads the files of one section, and reports all that are broken. `edited` stands in for the file that it is of. */
export function fileLayers(files: readonly ConfigFile[], options: FileOptions, edited?: FileLayer): FileLayer[] {
  const results = files.map((file, position) =>
    attempt((): FileLayer => {
      refuseTwin(file, files[position - 1]);
      return file.path === edited?.file.path ? edited : { file, trees: readTrees(file, options) };
    }),
  );
  return throwAll(results);
}

function refuseTwin(file: ConfigFile, before: ConfigFile | undefined): void {
  if (before?.directory !== file.directory || before.profile !== file.profile || before.isLocal !== file.isLocal)
    return;
  const message = `${displayFile(before.path)} is the same layer; keep one of the two files`;
  throw problem('CONFLICT', message, printPath([file.section]), { kind: 'file', file: file.path });
}

function readTrees(file: ConfigFile, options: FileOptions): Node[] {
  return toTrees(readText(file.path, options, [file.section], { kind: 'file', file: file.path }), file, options);
}

export function toTrees(text: string, { path, section }: ConfigFile, options: FileOptions): Node[] {
  const { parsing, tags, limits, cache } = options;
  const source = new Source(withLineFeeds(text), path, [section], parsing);
  const trees = cache ? parseWithCache(source, cache) : parse(source);
  return tags.size === 0 ? trees : trees.map((tree) => applyTags(tree, section, tags, limits));
}

/** The cache holds what the text alone says: tags, variables and secret files all come later. */
function parseWithCache(source: Source, cache: Cache): Node[] {
  const key = cacheKey(source.text, source.options);
  const entry = cache.get(key);
  if (entry !== undefined) return fromCacheEntry(entry, source.file);
  const trees = parse(source);
  cache.set(key, toCacheEntry(trees));
  return trees;
}
