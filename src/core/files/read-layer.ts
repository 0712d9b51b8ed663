import { Includes } from '../../features/includes/includes.js';
import { applyTags } from '../../features/tags/apply-tags.js';
import { requireCiphertext } from '../../formats/encrypted/parse-encrypted.js';
import type { TextParsing } from '../../formats/options.js';
import { parseText } from '../../formats/text-format.js';
import type { Tags } from '../../formats/text/tag.js';
import { type Origin, problem } from '../errors.js';
import { type Node, throwIfFailed } from '../tree/node.js';
import { printPath } from '../tree/path.js';
import { type ConfigFile, type FileLayer, isWhole } from './config-file.js';
import { readText, type TextOptions } from './read-text.js';

export interface FileOptions extends TextOptions, TextParsing {
  readonly tags: Tags;
  /** The directories that an included file may be in. Undefined if `include` is off. */
  readonly includeRoots: readonly string[] | undefined;
}

/** `opened` collects the files that this one includes. `text` stands in for what the disk has. */
export function readLayer(file: ConfigFile, given: FileOptions, opened: Set<string>, text?: string): FileLayer {
  const options = { ...given, warnings: [], opened };
  const { path, at, dialect } = file;
  const name = text === undefined ? options.fs.nameOf(path) : path;
  const origin: Origin = { kind: 'file', file: name };
  const content = text ?? dialect?.text ?? readText(path, options, at, origin);
  if (file.isEncrypted) requireCiphertext(content, name, at, options);
  const parsed = dialect ? dialect.parse(content, options) : parseText(content, name, at, options);
  const includes = options.includeRoots && new Includes(options, opened);
  const included = includes ? parsed.map((tree) => throwIfFailed(includes.expandFile(tree, path, at))) : parsed;
  const trees =
    options.tags.size === 0 ? included : included.map((tree) => applyTags(tree, at, options.tags, options.limits));
  trees.forEach((tree, index) => requireCollection(tree, file, parsed[index]?.tag));
  return { file, trees, included: includes?.read, warnings: options.warnings };
}

function requireCollection({ kind, origin, directive }: Node, file: ConfigFile, tag: string | undefined): void {
  if (isWhole(file) && (kind !== 'map' || directive)) {
    const found = directive ? `has !${directive}` : kind === 'list' ? 'is a list' : 'is a single value';
    throw problem(
      'INVALID',
      `the top level of a whole file must be a mapping of sections, but it ${found}`,
      '',
      origin,
    );
  }
  if (kind === 'leaf')
    throw problem('INVALID', `a file is a mapping or a list, but ${tag} gave neither`, printPath(file.at), origin);
}
