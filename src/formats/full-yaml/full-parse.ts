import type { Document, ParsedNode } from 'yaml';
import type { Node } from '#core';
import { walkDocuments } from '../text/documents.js';
import { END, type Token, type TokenStream } from '../text/token.js';
import type { YamlText } from '../text/yaml-text.js';
import { isAlias, isMap, isPair, isScalar, type ParsedPair } from './ast.js';
import { compose } from './compose.js';

const CORE_TAG = 'tag:yaml.org,2002:';

/**
 * Reads any file with the yaml package. The editor passes `documents` that it has composed with their source tokens.
 */
export function parseInFull(source: YamlText, documents: readonly Document.Parsed[] = compose(source)): Node[] {
  return walkDocuments(source, documents.map(tokensOf));
}

function tokensOf({ contents, range, directives }: Document.Parsed): TokenStream {
  const tokens: Token[] = [];
  const add = (kind: Token['kind'], offset: number, ast?: ParsedNode): void => {
    const text = isScalar(ast) || isAlias(ast) ? ast.source : '';
    const isPlain = isScalar(ast) ? ast.type === 'PLAIN' : kind === 'scalar';
    tokens.push({ kind, offset, text, isPlain, anchor: ast?.anchor, tag: ast?.tag?.replace(CORE_TAG, '!!') });
  };
  const visitPair = ({ key, value }: ParsedPair): void => {
    visit(key);
    if (value) visit(value);
    else add('scalar', key.range?.[0] ?? 0);
  };
  const visit = (ast: ParsedNode): void => {
    const offset = ast.range?.[0] ?? 0;
    add(isScalar(ast) ? 'scalar' : isAlias(ast) ? 'alias' : isMap(ast) ? 'map' : 'list', offset, ast);
    if (isScalar(ast) || isAlias(ast)) return;
    for (const item of ast.items) {
      // The items of !!omap and !!pairs are bare pairs.
      const isBare = isPair(item) && !isMap(ast);
      if (isBare) add('map', item.key.range?.[0] ?? offset);
      if (isPair(item)) visitPair(item);
      else visit(item);
      if (isBare) tokens.push(END);
    }
    tokens.push(END);
  };
  visit(contents as ParsedNode);

  let index = 0;
  const version = directives.yaml.version === '1.1' ? '1.1' : '1.2';
  return { version, offset: range[0], next: () => tokens[index++] as Token };
}
