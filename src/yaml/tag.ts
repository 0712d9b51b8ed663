import type { Document, ParsedNode } from 'yaml';
import type { Node } from '../tree/node.js';
import type { Keys } from '../tree/plain.js';
import { isScalar } from './ast.js';
import { CORE_TAG } from './scalar.js';
import type { Source } from './source.js';

const CORE_KINDS: Record<Node['kind'], string[]> = {
  leaf: ['str', 'int', 'float', 'bool', 'null', 'binary', 'timestamp', 'merge'],
  map: ['map', 'set'],
  list: ['seq', 'omap', 'pairs'],
};

/** Gives a node the meaning of its tag. */
export function withTag(node: Node, ast: ParsedNode, _document: Document.Parsed, source: Source, keys: Keys): Node {
  const tag = (ast.tag as string).replace(CORE_TAG, '!!');
  const [offset] = ast.range;
  const isCore = (kind: Node['kind']): boolean => tag.startsWith('!!') && CORE_KINDS[kind].includes(tag.slice(2));
  if (tag === '!' || isCore(node.kind)) return node;
  if (isCore('leaf') || isCore('map') || isCore('list'))
    throw source.error(`the value does not fit ${tag}`, offset, keys);
  if (source.options.unknownTags === 'ignore') return node;

  // A tag with nothing after it may be a password that starts with ! and has no quotes.
  const isBare = isScalar(ast) && ast.source === '';
  const what = isBare ? 'unknown tag; put quotes around text that starts with !, or' : `unknown tag ${tag};`;
  throw source.error(`${what} add it to yaml.tags, or set yaml.unknownTags to 'ignore'`, offset, keys);
}
