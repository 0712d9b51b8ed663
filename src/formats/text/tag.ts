import { type Keys, type Node, reset } from '#core';
import { isSecretPath } from '../../common/secret-name.js';
import { unquotedValue } from './scalar.js';
import type { Token, YamlVersion } from './token.js';
import type { YamlText } from './yaml-text.js';

export interface Tag {
  readonly load: (value: unknown) => unknown;
  readonly dump?: (instance: unknown) => unknown;
  readonly class?: abstract new (...parameters: never[]) => unknown;
}

export type Tags = ReadonlyMap<string, Tag>;

const CORE_KINDS: Record<Node['kind'], string[]> = {
  leaf: ['str', 'int', 'float', 'bool', 'null', 'binary', 'timestamp', 'merge'],
  map: ['map', 'set'],
  list: ['seq', 'omap', 'pairs'],
};

const COMMON_TAG = /^!(?:secret|vault|env|env_var|include|file|ref|sub)$/i;

/** Gives a node the meaning of its tag. */
export function withTag(node: Node, token: Token, version: YamlVersion, source: YamlText, keys: Keys): Node {
  const { offset, text, tag = '' } = token;
  const isCore = (kind: Node['kind']): boolean => tag.startsWith('!!') && CORE_KINDS[kind].includes(tag.slice(2));
  if (source.options.tags.includes(tag)) return { ...node, tag };
  if (tag === '!reset') return reset(node.origin);
  if (tag === '!append') {
    if (node.kind === 'list') return { ...node, directive: 'append' };
    throw source.error('!append takes a list', offset, keys);
  }
  if (tag === '!override') {
    if (!token.isPlain) return { ...node, directive: 'override' };
    // Any tag makes a scalar a string, but this one says nothing about the type.
    return { kind: 'leaf', value: unquotedValue(text, version), unquoted: text || undefined, origin: node.origin };
  }
  if (tag === '!' || isCore(node.kind)) return node;
  if (isCore('leaf') || isCore('map') || isCore('list'))
    throw source.error(`the value does not fit ${tag}`, offset, keys);
  if (source.options.unknownTags === 'ignore') return node;

  // What looks like a tag may be a password that starts with ! and has no quotes.
  const isBare = token.kind === 'scalar' && text === '';
  const isSafe = COMMON_TAG.test(tag) || (!isBare && /^[!a-z_/:.-]+$/i.test(tag) && !isSecretPath(keys));
  const what = isSafe ? `unknown tag ${tag};` : 'unknown tag; put quotes around text that starts with !, or';
  if (/^!(?:include|file)$/.test(tag)) throw source.error(`${what} set include: true, or pass --include`, offset, keys);
  throw source.error(`${what} add it to yaml.tags, or set yaml.unknownTags to 'ignore'`, offset, keys);
}
