import { type Origin, problem } from '../error.js';
import type { Dialect } from '../files/config-file.js';
import { parseText } from '../files/parse-text.js';
import { extname } from '../host/path.js';
import { isBlank, mapTree, type Node } from '../tree/node.js';
import { isJsonFile } from '../yaml/json-lexeme.js';
import type { ParseOptions } from '../yaml/yaml-text.js';
import type { CodeFiles } from './code-files.js';

/** How a file of node-config's is read, by its extension. */
export function dialectOf(file: string, code: CodeFiles): Dialect {
  const origin: Origin = { kind: 'file', file };
  const extension = extname(file);
  if (/^\.ya?ml$/.test(extension))
    return { parse: (text, options) => parseText(text, options.fs.nameOf(file), [], options).map(withBlanksAsNull) };
  if (isJsonFile(file))
    return {
      parse: (text, options) =>
        parseText(text, options.fs.nameOf(file), [], { ...options, parsing: likeJsonParse(options.parsing) }),
    };
  if (/^\.(?:[cm]?js|ts)$/.test(extension))
    return {
      parse: (text, options) => code.treesOf(file, text, options),
      whyNotEditable: 'a code file cannot be edited',
    };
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
