import { withLineFeeds } from '../core/files/decode.js';
import { childNode, mapChildren, type Node } from '../core/tree/node.js';
import type { Keys } from '../core/tree/plain.js';
import { cacheKey, fromCacheEntry, toCacheEntry } from './cache-entry.js';
import { parseEncrypted } from './encrypted/parse-encrypted.js';
import { parseJson } from './json/parse-json.js';
import type { TextParsing } from './options.js';
import { isJsonFile } from './text/json-lexeme.js';
import { CIPHERTEXT, YamlText } from './text/yaml-text.js';
import { parseYaml } from './yaml/parse.js';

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
  if (!cache) return parseYaml(source);
  const key = cacheKey(source);
  const entry = cache.get(key);
  if (entry !== undefined) return fromCacheEntry(entry, file);
  const trees = parseYaml(source);
  cache.set(key, toCacheEntry(trees));
  return trees;
}
