// Text becomes nodes in two steps. One of two parsers turns it into tokens, and one walk applies every rule for types,
// tags, aliases, duplicate keys and limits. js-yaml reads ordinary files. The yaml package has the last word: it reads
// whatever fails on the fast path, so every error comes from its tokens.
import { quietly } from '../error.js';
import type { Node } from '../tree/node.js';
import { walkDocuments } from './documents.js';
import { fastTokens } from './fast-tokens.js';
import { parseInFull } from './full-parse.js';
import type { YamlText } from './yaml-text.js';

/** The trees of a file, lowest first: none if it is empty, and several only under `documents: 'merge'`. */
export function parse(source: YamlText): Node[] {
  const streams = fastTokens(source);
  return (streams && quietly(() => walkDocuments(source, streams))) ?? parseInFull(source);
}
