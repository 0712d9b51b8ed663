// Text becomes nodes in two steps. One of two parsers turns it into tokens, and one walk applies every rule for types,
// tags, aliases, duplicate keys and limits. js-yaml reads ordinary files. The yaml package has the last word: it reads
// whatever fails on the fast path, so every error comes from its tokens.
import { type Node, quietly } from '#core';
import { loadFullYaml } from '#on-demand';
import { walkDocuments } from '../text/documents.js';
import type { YamlText } from '../text/yaml-text.js';
import { fastTokens } from './fast-tokens.js';

/** The trees of a file, lowest first: none if it is empty, and several only under `documents: 'merge'`. */
export function parseYaml(source: YamlText): Node[] {
  const streams = fastTokens(source);
  return (streams && quietly(() => walkDocuments(source, streams))) ?? loadFullYaml().parseInFull(source);
}
