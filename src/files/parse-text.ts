import type { Node } from '../tree/node.js';
import type { Keys } from '../tree/plain.js';
import { cacheKey, fromCacheEntry, toCacheEntry } from '../yaml/cache-format.js';
import { withLineFeeds } from '../yaml/decode.js';
import { parse } from '../yaml/parse.js';
import { CIPHERTEXT, YamlText } from '../yaml/yaml-text.js';
import { parseEncrypted } from './encrypted.js';
import type { TextParsing } from './text-parsing.js';

/** The cache holds what the text alone says: tags, includes, variables and secret files all come later. */
export function parseText(text: string, file: string, keys: Keys, options: TextParsing): Node[] {
  const { parsing, cache } = options;
  const source = new YamlText(withLineFeeds(text), file, keys, parsing);
  if (/\.json$/i.test(file)) refuseComments(source);
  const decrypted = text.includes(CIPHERTEXT) && parseEncrypted(source.text, file, keys, options);
  if (decrypted) return decrypted;
  if (!cache) return parse(source);
  const key = cacheKey(source);
  const entry = cache.get(key);
  if (entry !== undefined) return fromCacheEntry(entry, file);
  const trees = parse(source);
  cache.set(key, toCacheEntry(trees));
  return trees;
}

/** To YAML, a comment of JavaScript's is text, and would become part of the next key or the last value. */
function refuseComments(source: YamlText): void {
  const { text } = source;
  if (!/^\s*[[{/]/.test(text) || !/(?:^|[\s,[{])\/[/*]/.test(text)) return;
  for (const { 1: comment, index } of text.matchAll(/"[^"\\\n]*(?:\\.[^"\\\n]*)*"|#.*|(?<=^|[\s,[{])(\/[/*])/g))
    if (comment) throw source.error('JSON has no comments; remove it, or write the file as YAML', index);
}
