import type { Alias, Pair, ParsedNode, Scalar, YAMLMap, YAMLSeq } from 'yaml';
import * as yaml from 'yaml';

export type ParsedPair = Pair<ParsedNode, ParsedNode | null>;

// The yaml package's type guards, with the narrower types of parsed nodes.
export const isAlias = (node: unknown): node is Alias.Parsed => yaml.isAlias(node);
export const isMap = (node: unknown): node is YAMLMap.Parsed => yaml.isMap(node);
export const isPair = (node: unknown): node is ParsedPair => yaml.isPair(node);
export const isScalar = (node: unknown): node is Scalar.Parsed => yaml.isScalar(node);
export const isSeq = (node: unknown): node is YAMLSeq.Parsed => yaml.isSeq(node);

/** Nothing is written here: no text, no quotes and no tag. */
export function isEmpty(node: ParsedNode | null): boolean {
  return node === null || (isScalar(node) && node.type === 'PLAIN' && node.source === '' && !node.tag);
}

export function isMergeKey(key: ParsedNode): boolean {
  return isScalar(key) && key.source === '<<' && (key.tag ? key.tag.endsWith(':merge') : key.type === 'PLAIN');
}
