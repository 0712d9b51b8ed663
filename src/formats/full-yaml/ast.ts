import type { Alias, Pair, ParsedNode, Scalar, YAMLMap, YAMLSeq } from 'yaml';

// The yaml package's own tests for its nodes, with the narrower types of parsed nodes.
const NODE_TYPE = Symbol.for('yaml.node.type');
const ALIAS = Symbol.for('yaml.alias');
const MAP = Symbol.for('yaml.map');
const PAIR = Symbol.for('yaml.pair');
const SCALAR = Symbol.for('yaml.scalar');
const SEQ = Symbol.for('yaml.seq');

export type ParsedPair = Pair<ParsedNode, ParsedNode | null>;

function typeOf(node: unknown): unknown {
  return (node as Record<symbol, unknown> | null | undefined)?.[NODE_TYPE];
}

export const isAlias = (node: unknown): node is Alias.Parsed => typeOf(node) === ALIAS;
export const isMap = (node: unknown): node is YAMLMap.Parsed => typeOf(node) === MAP;
export const isPair = (node: unknown): node is ParsedPair => typeOf(node) === PAIR;
export const isScalar = (node: unknown): node is Scalar.Parsed => typeOf(node) === SCALAR;
export const isSeq = (node: unknown): node is YAMLSeq.Parsed => typeOf(node) === SEQ;

/** Nothing is written here: no text, no quotes and no tag. */
export function isEmpty(node: ParsedNode | null): boolean {
  return node === null || (isScalar(node) && node.type === 'PLAIN' && node.source === '' && !node.tag);
}

export function isMergeKey(key: ParsedNode): boolean {
  return isScalar(key) && key.source === '<<' && (key.tag ? key.tag.endsWith(':merge') : key.type === 'PLAIN');
}
