import { type Format, isBlank, mapTree, type Node, type Origin, problem, type Settings, toValue } from '#core';
import { readJson } from '../../common/read-as.js';
import { formatOf } from '../../formats/options.js';
import { isJsonFile } from '../../formats/text/json-lexeme.js';
import type { ParseOptions } from '../../formats/text/yaml-text.js';
import { extname } from '../../platform/host/path.js';
import type { CodeFiles } from './code-files.js';

/** How a file of node-config's is read, by its extension. */
export function formatOfFile(file: string, code: () => CodeFiles): Format {
  const origin: Origin = { kind: 'file', file };
  const extension = extname(file);
  if (/^\.ya?ml$/.test(extension))
    return { parse: (text, reading) => reading.settings.format.parse(text, reading).map(withBlanksAsNull) };
  if (isJsonFile(file))
    return {
      parse: (text, reading) => formatOf(reading.settings).with(LIKE_JSON_PARSE).parse(text, reading),
    };
  if (/^\.(?:[cm]?js|ts)$/.test(extension))
    return {
      parse: (text, reading) => code().treesOf(text, reading),
      whyNotEditable: 'a code file cannot be edited',
    };
  const message = `node-config would load this file, but yamlfold has no parser for it; pass parsers: { '${extension}': parse }, or convert it to YAML or JSON`;
  const parse: Format['parse'] = (text, reading) => {
    const format = formatOf(reading.settings);
    if (!format.parserFor(file)) throw problem('READ', message, '', origin);
    return format.parse(text, reading);
  };
  return { parse, whyNotEditable: 'only YAML and JSON can be edited' };
}

/** To node-config, a key with nothing after it is null, and replaces a mapping below it too. */
function withBlanksAsNull(tree: Node): Node {
  if (!hasBlank(tree)) return tree;
  return mapTree(tree, (node) => (isBlank(node) ? { ...node, directive: 'override' } : node));
}

/** Most files have no such key, and this search is faster than `mapTree` or `leavesOf`. */
function hasBlank(node: Node): boolean {
  if (node.kind === 'leaf') return isBlank(node);
  return (node.kind === 'map' ? [...node.entries.values()] : node.items).some(hasBlank);
}

/** To node-config, the last of two equal keys in JSON wins. */
const LIKE_JSON_PARSE: Partial<ParseOptions> = { documents: 'error', duplicateKeys: 'last', allowsScalar: true };

export const FORMATS = /^(?:json[c5]?|ya?ml)$/;

/** Parses text that does not come from a file, and so is never cached. Undefined if the text is empty. */
export function parseString(text: string, format: string, settings: Settings): unknown {
  if (!FORMATS.test(format)) throw problem('USAGE', 'yamlfold parses only the formats json and yaml');
  const isYaml = format.startsWith('y');
  // Plain JSON is by far the usual text, and needs no parser to be loaded.
  const strict = isYaml ? undefined : readJson(text);
  if (strict !== undefined) return strict;
  const lenient = formatOf(settings).with({ ...(!isYaml && LIKE_JSON_PARSE), tags: [], allowsScalar: true });
  const [tree] = lenient.withoutCache().parseText(text, `text.${format}`, []);
  return tree && toValue(tree);
}
