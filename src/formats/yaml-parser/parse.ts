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
