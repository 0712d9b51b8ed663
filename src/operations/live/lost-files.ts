// A deployment or an editor can remove a file for a moment. A reload must then fail, and not fall back to the defaults.

import {
  attempt,
  type ConfigFile,
  type FileLayer,
  type Inventory,
  isBase,
  isWhole,
  type Pipeline,
  printPath,
  problem,
  type SectionLayers,
  throwAll,
} from '#core';
import { CLEAR_SECTION_HINT, emptiedFileError, requireDirectory } from '../../common/lost-file.js';
import { join } from '../../platform/host/path.js';

/**
 * Throws if a file that the last valid config depends on is now missing or empty. The file `written` is exempt, because
 * an edit may remove anything from it.
 */
export function throwIfFilesLost(old: Inventory, pipeline: Pipeline, written?: string): void {
  const {
    files,
    inventory: { layers: kept },
  } = pipeline;
  const parsed = old.whole.layers;
  const checkedDirectories = new Set<string>();
  const others = (layers: readonly FileLayer[]): FileLayer[] => layers.filter(({ file }) => file.path !== written);
  const refuseEmptied = (before: readonly FileLayer[], after: readonly FileLayer[], path: string): void => {
    const filled = new Set(
      others(before).flatMap(({ included = [] }) => [...included].flatMap(([file, has]) => (has ? file : []))),
    );
    for (const [file, hasContent] of after.flatMap(({ included = [] }) => [...included]))
      if (!hasContent && filled.has(file) && file !== written) throw emptiedFileError(path, { kind: 'file', file });
  };
  // A whole file that has been parsed counts as loaded, no matter which of its sections were read.
  if (parsed) {
    refuseLostFiles(others(parsed), files.wholeLayers(), '');
    refuseEmptied(parsed, files.wholeLayers(), '');
  }

  let required: FileLayer[] | undefined;
  const check = (name: string, before: SectionLayers): void => {
    const path = printPath([name]);
    const sectionDirectories = before.files.filter(({ file }) => !isWhole(file)).map(({ file }) => file.location);
    for (const directory of sectionDirectories) {
      if (!checkedDirectories.has(directory)) requireDirectory(pipeline.settings.fs, directory, path);
      checkedDirectories.add(directory);
    }
    // A section may be removed from a whole file, like any other key.
    const after = [
      ...pipeline.layersOf(name).files,
      ...(required ??= files.wholeLayers().filter(({ file }) => !file.isOptional)),
    ];
    refuseLostFiles(others(before.files), after, path);
    if (!parsed || sectionDirectories.length > 0) refuseEmptied(before.files, after, path);
    for (const feature of pipeline.settings.features) feature.throwIfDataLost?.(pipeline, name, old);
  };
  throwAll([...old.layers].map(([name, before]) => !kept.has(name) && attempt(() => check(name, before))));
}

/** Of the base files that give one path, the lowest must stay, and so must the lowest encrypted one. */
function refuseLostFiles(old: readonly FileLayer[], next: readonly FileLayer[], path: string): void {
  const bases = (layers: readonly FileLayer[]): ConfigFile[] =>
    layers.filter(({ file, trees }) => isBase(file) && !file.isOptional && trees.length > 0).map(({ file }) => file);
  const placeOf = (file: ConfigFile): string =>
    isWhole(file) ? file.path : join(file.location, ...file.at, String(file.isEncrypted));
  const kept = new Set(bases(next).map(placeOf));
  const lowest = new Map(
    bases(old)
      .toReversed()
      .map((file) => [[...file.at, Boolean(file.isEncrypted)].join('/'), file]),
  );
  // A file in a subdirectory is a key, which may be deleted while its section has other files.
  const [listed, locations] = [
    new Set(next.map(({ file }) => placeOf(file))),
    new Set(bases(next).map(({ location }) => location)),
  ];
  const isDeletedKey = (file: ConfigFile): boolean =>
    file.at.length > 1 && !file.isEncrypted && !listed.has(placeOf(file)) && locations.has(file.location);
  const lost = [...lowest.values()].find((file) => !kept.has(placeOf(file)) && !isDeletedKey(file));
  if (!lost) return;
  const message = `the base file is missing or empty; ${CLEAR_SECTION_HINT}`;
  throw problem('READ', message, isWhole(lost) ? '' : path, { kind: 'file', file: lost.path });
}
