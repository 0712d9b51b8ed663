import type { Cache } from '../disk/cache.js';
import type { Node } from '../tree/node.js';
import type { Keys } from '../tree/plain.js';
import { cacheKey, fromCacheEntry, toCacheEntry } from '../yaml/cache-format.js';
import { withLineFeeds } from '../yaml/decode.js';
import { parse } from '../yaml/parse.js';
import { type ParseOptions, Source } from '../yaml/source.js';

export interface TextParsing {
  readonly parsing: ParseOptions;
  readonly cache: Cache | undefined;
}

/** The cache holds what the text alone says: tags, includes, variables and secret files all come later. */
export function parseText(text: string, file: string, keys: Keys, { parsing, cache }: TextParsing): Node[] {
  const source = new Source(withLineFeeds(text), file, keys, parsing);
  if (!cache) return parse(source);
  const key = cacheKey(source);
  const entry = cache.get(key);
  if (entry !== undefined) return fromCacheEntry(entry, file);
  const trees = parse(source);
  cache.set(key, toCacheEntry(trees));
  return trees;
}
