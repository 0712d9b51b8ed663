// A deploy or an editor can take a file away for a moment. That is never read as "use the defaults".

import { attempt, type ConfigError, type Origin, problem, throwAll } from '../../core/errors.js';
import { type ConfigFile, type FileLayer, isBase, isWhole } from '../../core/files/config-file.js';
import { hasDirectory } from '../../core/files/file-system.js';
import type { Inventory } from '../../core/store/inventory.js';
import type { Pipeline } from '../../core/store/pipeline.js';
import type { SectionLayers } from '../../core/store/section.js';
import { printPath } from '../../core/tree/path.js';
import type { Answers } from '../../features/sources/source.js';
import { join } from '../../platform/host/path.js';

const IF_MEANT = 'if that is meant, clear() the section';

/** Throws if a candidate has lost a file that the last good config rests on. `written` may lose whatever an edit takes out. */
export function refuseLosses(old: Inventory, pipeline: Pipeline, written?: string): void {
  const {
    files,
    inventory: { layers: kept },
  } = pipeline;
  const parsed = old.whole.layers;
  const isThere = new Map<string, boolean>();
  const others = (layers: readonly FileLayer[]): FileLayer[] => layers.filter(({ file }) => file.path !== written);
  const refuseEmptied = (before: readonly FileLayer[], after: readonly FileLayer[], path: string): void => {
    const filled = new Set(
      others(before).flatMap(({ included = [] }) => [...included].flatMap(([file, has]) => (has ? file : []))),
    );
    for (const [file, hasContent] of after.flatMap(({ included = [] }) => [...included]))
      if (!hasContent && filled.has(file) && file !== written) throw emptied(path, { kind: 'file', file });
  };
  // A whole file that has been read counts as loaded, whichever of its sections were.
  if (parsed) {
    refuseLostFiles(others(parsed), files.wholeLayers(), '');
    refuseEmptied(parsed, files.wholeLayers(), '');
  }

  const check = (name: string, before: SectionLayers): void => {
    const path = printPath([name]);
    const own = before.files.filter(({ file }) => !isWhole(file)).map(({ file }) => file.location);
    for (const directory of [...own, ...(before.variables?.directories ?? [])]) {
      if (!isThere.has(directory)) isThere.set(directory, hasDirectory(pipeline.settings.fs, directory));
      if (!isThere.get(directory))
        throw problem('READ', 'the directory has vanished', path, { kind: 'file', file: directory });
    }
    // A section may leave a whole file, as any key may.
    const after = [...pipeline.layersOf(name).files, ...files.wholeLayers()];
    refuseLostFiles(others(before.files), after, path);
    if (!parsed || own.length > 0) refuseEmptied(before.files, after, path);
    for (const file of before.variables?.files ?? [])
      if (pipeline.variables.read.get(file) === false) throw emptied(path, { kind: 'secret', file });
    refuseEmptiedSources(old.answers ?? [], pipeline.sources, name);
  };
  throwAll([...old.layers].map(([name, before]) => !kept.has(name) && attempt(() => check(name, before))));
}

function emptied(path: string, origin: Origin): ConfigError {
  return problem('READ', `the file has turned empty; ${IF_MEANT}`, path, origin);
}

/** A source's file may be deleted, which takes a decision. */
function refuseEmptiedSources(old: Answers, next: Answers, name: string): void {
  old.forEach((answer, index) => {
    for (const { file, trees } of answer?.sections.get(name)?.files ?? []) {
      const isEmpty = next[index]?.emptyFiles.has(file.path);
      if (trees[0] && isBase(file) && isEmpty)
        throw emptied(printPath([name]), { kind: 'source', name: trees[0].origin.name, file: file.path });
    }
  });
}

/** Of the base files that give one path, the lowest must stay, and so must the lowest encrypted one. */
function refuseLostFiles(old: readonly FileLayer[], next: readonly FileLayer[], path: string): void {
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
  // A file in a subdirectory is a key, which may be deleted while its section has other files.
  const [listed, locations] = [
    new Set(next.map(({ file }) => placeOf(file))),
    new Set(bases(next).map(({ location }) => location)),
  ];
  const isDeletedKey = (file: ConfigFile): boolean =>
    file.at.length > 1 && !file.isEncrypted && !listed.has(placeOf(file)) && locations.has(file.location);
  const lost = [...lowest.values()].find((file) => !kept.has(placeOf(file)) && !isDeletedKey(file));
  if (!lost) return;
  const message = `the base file has vanished or is empty; ${IF_MEANT}`;
  throw problem('READ', message, isWhole(lost) ? '' : path, { kind: 'file', file: lost.path });
}
