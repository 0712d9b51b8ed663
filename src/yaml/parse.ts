import type { Document, ParsedNode } from 'yaml';
import { problem } from '../error.js';
import type { Node } from '../tree/node.js';
import { printPath } from '../tree/path.js';
import { isEmpty } from './ast.js';
import { compose } from './compose.js';
import type { Source } from './source.js';
import { scalarFileMessage } from './syntax-error.js';
import { Walk } from './walk.js';

/** The trees of a file, lowest first: none if it is empty, and several only under `documents: 'merge'`. */
export function parse(source: Source, documents: Document.Parsed[] = compose(source)): Node[] {
  const filled = documents.filter((document) => !isEmpty(document.contents));
  const [, second] = filled;
  if (second && source.options.documents === 'error') {
    throw source.error("the file has a second document; set yaml.documents to 'merge' or 'list'", second.range[0]);
  }

  const trees = filled.map((document) => new Walk(source, document).node(document.contents as ParsedNode));
  if (source.options.documents === 'list') {
    return trees.length === 0 ? [] : [{ kind: 'list', items: trees, origin: source.origin(0) }];
  }
  for (const tree of trees) {
    if (tree.kind !== 'leaf' || tree.tag) continue;
    throw problem('SYNTAX', scalarFileMessage(String(tree.value)), printPath([source.section]), tree.origin);
  }
  return trees;
}
