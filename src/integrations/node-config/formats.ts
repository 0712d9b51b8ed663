import { readJson } from '../../common/read-as.js';
import { type Origin, problem } from '../../core/errors.js';
import type { Dialect } from '../../core/files/config-file.js';
import type { FileOptions } from '../../core/files/read-layer.js';
import { isBlank, mapTree, type Node, toValue } from '../../core/tree/node.js';
import { parseText } from '../../formats/text-format.js';
import { isJsonFile } from '../../formats/text/json-lexeme.js';
import type { ParseOptions } from '../../formats/text/yaml-text.js';
import { extname } from '../../platform/host/path.js';
import type { CodeFiles } from './code/code-files.js';

/** How a file of node-config's is read, by its extension. */
export function dialectOf(file: string, code: () => CodeFiles): Dialect {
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
      parse: (text, options) => code().treesOf(file, text, options),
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

export const FORMATS = /^(?:json[c5]?|ya?ml)$/;

/** A text that is no file, and so never goes to the cache. Undefined if it is empty. */
export function parseString(text: string, format: string, { parsing }: FileOptions): unknown {
  if (!FORMATS.test(format)) throw problem('USAGE', 'yamlfold parses only the formats json and yaml');
  const isYaml = format.startsWith('y');
  // Plain JSON is by far the usual text, and needs no parser to be loaded.
  const strict = isYaml ? undefined : readJson(text);
  if (strict !== undefined) return strict;
  const lenient = { ...(isYaml ? parsing : likeJsonParse(parsing)), tags: [], allowsScalar: true };
  const [tree] = parseText(text, `text.${format}`, [], { parsing: lenient, cache: undefined });
  return tree && toValue(tree);
}
