import { join } from '../../platform/host/path.js';
import { type Origin, problem } from '../errors.js';
import type { Settings } from '../settings.js';
import { overLimit } from '../tree/limits.js';
import { printPath } from '../tree/path.js';
import { type ConfigFile, extensionOf } from './config-file.js';
import { hasDirectory } from './file-system.js';
import { classify, type Folder } from './section-files.js';

const MAX_DIRECTORIES = 10_000;

/** The names among these that are directories, or links to one. */
export function subdirectoriesOf({ location, at, names }: Folder, { extensions, fs }: Settings): string[] {
  return names.filter((name) => !extensionOf(name, extensions) && hasDirectory(fs, join(location, ...at, name)));
}

/**
 * The files in one subdirectory of the locations, at any depth. `list` returns the names in a directory, and is called
 * for every directory that is visited.
 */
export function filesBelow(
  locations: readonly string[],
  name: string,
  settings: Settings,
  list: (path: string) => readonly string[] | undefined,
): ConfigFile[] {
  const files: ConfigFile[] = [];
  let visits = 0;
  // `above` holds, for each location, the directories that lead here.
  const visit = (at: readonly string[], above: ReadonlyMap<string, readonly string[]>): void => {
    const chains = new Map<string, string[]>();
    const folders = [...above].flatMap(([location, chain]): Folder[] => {
      const path = join(location, ...at);
      const names = list(path);
      if (!names) return [];
      const origin: Origin = { kind: 'file', file: path };
      const identity = settings.fs.identityOf(path);
      if (chain.includes(identity))
        throw problem(
          'READ',
          'the link leads to a directory above it, so the links form a loop',
          printPath(at),
          origin,
        );
      if (at.length >= settings.limits.depth) throw overLimit(settings.limits, 'depth', at, origin);
      // Many links to one directory can multiply the work, as YAML aliases can.
      if (++visits > Math.min(settings.limits.values, MAX_DIRECTORIES))
        throw problem('LIMIT', `has more than ${visits - 1} subdirectories`, printPath([name]), origin);
      chains.set(location, [...chain, identity]);
      return [{ location, at, names }];
    });
    const inner = [...new Set(folders.flatMap((folder) => subdirectoriesOf(folder, settings)))];
    for (const file of classify(folders, settings, new Set(), inner)) files.push(file);
    for (const each of inner) visit([...at, each], chains);
  };
  visit([name], new Map(locations.map((location) => [location, [settings.fs.identityOf(location)]])));
  return files;
}
