import { problem } from '../errors.js';
import type { Settings } from '../settings.js';
import type { Node } from '../tree/node.js';
import { printPath } from '../tree/path.js';
import { type ConfigFile, type FileLayer, type FileReading, isWhole } from './config-file.js';
import { readText } from './read-text.js';

/** Reads and parses one file. `opened` collects the other files that it needs. */
export function readLayer(file: ConfigFile, settings: Settings, opened: Set<string>): FileLayer {
  const name = file.text === undefined ? settings.fs.nameOf(file.path) : file.path;
  const text = file.text ?? readText(file.path, settings, file.at, { kind: 'file', file: name });
  const reading: FileReading = { settings, file, name, warnings: [], included: new Map(), opened };
  const parsed: readonly Node[] = (file.format ?? settings.format).parse(text, reading);
  const trees = settings.features.reduce((all, feature) => feature.file?.(all, reading) ?? all, parsed);
  trees.forEach((tree, index) => requireCollection(tree, file, parsed[index]?.tag));
  const isAsParsed = trees.every((tree, index) => tree === parsed[index]);
  return { file, trees, included: reading.included, warnings: reading.warnings, isAsParsed };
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
    throw problem('INVALID', `a file must be a mapping or a list, but ${tag} gave neither`, printPath(file.at), origin);
}
