import { type Node, printPath, problem } from '#core';
import type { TokenStream } from './token.js';
import { Walk } from './walk.js';
import { SECOND_DOCUMENT, type YamlText } from './yaml-text.js';

export function walkDocuments(source: YamlText, streams: readonly TokenStream[]): Node[] {
  const { documents } = source.options;
  const second = streams[1];
  if (second && documents === 'error') {
    throw source.error(SECOND_DOCUMENT, second.offset);
  }
  const trees = streams.map((stream) => new Walk(source, stream).node(stream.next()));
  if (documents === 'list') {
    return trees.length === 0 ? [] : [{ kind: 'list', items: trees, origin: source.origin(0) }];
  }
  for (const tree of trees) {
    if (tree.kind !== 'leaf' || tree.tag || source.options.allowsScalar) continue;
    throw problem('SYNTAX', scalarFileMessage(String(tree.value)), printPath(source.keys), tree.origin);
  }
  return trees;
}

/** Why a file is one long string, where a mapping was meant. */
function scalarFileMessage(text: string): string {
  const start = 'the file is a single value, not a mapping or list';
  if (/^(?:\[[^\]]*\]\s*|export )?[\w.-]+\s*=/.test(text)) return `${start}; write "key: value", not "key=value"`;
  if (/^[\w.-]+:[^ ]/.test(text)) return `${start}; a space must follow the colon, as in "key: value"`;
  return `${start}; write "key: value" lines`;
}
