import { extname } from 'node:path';
import JSON5 from 'json5';
import { type Origin, problem } from '../error.js';
import type { Dialect } from '../files/config-file.js';
import { parseText } from '../files/parse-text.js';
import type { TextParsing } from '../files/text-parsing.js';
import { isBlank, mapTree, type Node } from '../tree/node.js';
import { isJsonFile } from '../yaml/json-lexeme.js';
import type { ParseOptions } from '../yaml/yaml-text.js';

/** How a file of node-config's is read, by its extension. */
export function dialectOf(file: string, options: TextParsing): Dialect {
  const origin: Origin = { kind: 'file', file };
  const extension = extname(file);
  if (/^\.ya?ml$/.test(extension)) return { parse: (text, parseYaml) => parseYaml(text).map(withBlanksAsNull) };
  if (isJsonFile(file))
    return { parse: (text) => parseText(text, file, [], { ...options, parsing: likeJsonParse(options.parsing) }) };
  const message = 'node-config would load this file, but yamlfold does not read its format; convert it to YAML or JSON';
  const refuse = (): never => {
    throw problem('READ', message, '', origin);
  };
  return { parse: refuse, whyNotEditable: message };
}

/** To node-config, a key with nothing after it is null, and replaces a mapping below it too. */
function withBlanksAsNull(tree: Node): Node {
  return mapTree(tree, (node) => (isBlank(node) ? { ...node, directive: 'override' } : node));
}

/** To node-config, the last of two equal keys in JSON wins. */
export function likeJsonParse(parsing: ParseOptions): ParseOptions {
  return { ...parsing, documents: 'error', duplicateKeys: 'last', allowsScalar: true };
}
