import { type Node, quietly } from '#core';
import { loadFullYaml } from '#on-demand';
import { walkDocuments } from '../text/documents.js';
import { YamlText } from '../text/yaml-text.js';
import { fastTokens } from './fast-tokens.js';

/** The trees of a file, lowest first: none if it is empty, and several only under `documents: 'merge'`. */
export function parseYaml(source: YamlText): Node[] {
  return parseFast(source) ?? loadFullYaml().parseInFull(source);
}

/** Undefined if the file needs the yaml package. */
export function parseFast(source: YamlText): Node[] | undefined {
  const tokens = fastTokens(source);
  if (!tokens) return undefined;
  const { file, keys, options } = source;
  return quietly(() => walkDocuments(new YamlText(tokens.text, file, keys, options), tokens.streams));
}
