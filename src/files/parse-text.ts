import { childNode, mapChildren, type Node } from '../tree/node.js';
import type { Keys } from '../tree/plain.js';
import { cacheKey, fromCacheEntry, toCacheEntry } from '../yaml/cache-format.js';
import { withLineFeeds } from '../yaml/decode.js';
import { isJsonFile } from '../yaml/json-lexeme.js';
import { parseJson } from '../yaml/json.js';
import { parse } from '../yaml/parse.js';
import { CIPHERTEXT, YamlText } from '../yaml/yaml-text.js';
import { parseEncrypted } from './encrypted.js';
import type { TextParsing } from './text-parsing.js';

export function parseText(text: string, file: string, keys: Keys, options: TextParsing): Node[] {
  return treesOf(text, file, keys, options).map((tree) => {
    const hint = childNode(tree, '$schema');
    return hint?.kind === 'leaf'
      ? mapChildren(tree, (child) => (child === hint ? { ...hint, isEditorHint: true } : child))
      : tree;
  });
}

/** The cache holds what the text alone says: tags, includes, variables and secret files all come later. */
function treesOf(text: string, file: string, keys: Keys, options: TextParsing): Node[] {
  const { parsing, cache } = options;
  const source = new YamlText(withLineFeeds(text), file, keys, parsing);
  const decrypted = text.includes(CIPHERTEXT) && parseEncrypted(source.text, file, keys, options);
  if (decrypted) return decrypted;
  // JSON is read as fast as an entry of the cache.
  if (isJsonFile(file)) return parseJson(source, options.warnings);
  if (!cache) return parse(source);
  const key = cacheKey(source);
  const entry = cache.get(key);
  if (entry !== undefined) return fromCacheEntry(entry, file);
  const trees = parse(source);
  cache.set(key, toCacheEntry(trees));
  return trees;
}
