import { join } from 'node:path';
import { Directory } from '../disk/scan.js';
import { problem } from '../error.js';
import { type ConfigFile, type FileLayer, isBase, isWhole } from '../files/config-file.js';
import type { SectionLayers } from '../section/section-layers.js';
import type { Pipeline } from '../store/pipeline.js';
import { printPath } from '../tree/path.js';

/** A deploy or an editor can take a file away for a moment. That is never read as "use the defaults". */
export function refuseLoss(name: string, old: SectionLayers, pipeline: Pipeline): void {
  const path = printPath([name]);
  const gone = old.directories.find((directory) => !new Directory(directory).exists());
  if (gone !== undefined) throw problem('READ', 'the directory has vanished', path, { kind: 'file', file: gone });
  // A section may leave a whole file, as any key may.
  refuseLostFiles(old.files, [...pipeline.inputs(name).files, ...pipeline.input.files.wholeLayers()], path);
}

/** Of the base files that give one path, the lowest must stay, and so must the lowest encrypted one. */
export function refuseLostFiles(old: readonly FileLayer[], next: readonly FileLayer[], path: string): void {
  const bases = (layers: readonly FileLayer[]): ConfigFile[] =>
    layers.filter(({ file, trees }) => isBase(file) && trees.length > 0).map(({ file }) => file);
  const placeOf = (file: ConfigFile): string =>
    isWhole(file) ? file.path : join(file.location, ...file.at, String(file.isEncrypted));
  const kept = new Set(bases(next).map(placeOf));
  const lowest = new Map(
    bases(old)
      .toReversed()
      .map((file) => [[...file.at, Boolean(file.isEncrypted)].join('/'), file]),
  );
  const lost = [...lowest.values()].find((file) => !kept.has(placeOf(file)));
  if (!lost) return;
  const message = 'the base file has vanished or is empty; if that is meant, clear() the section';
  throw problem('READ', message, isWhole(lost) ? '' : path, { kind: 'file', file: lost.path });
}
