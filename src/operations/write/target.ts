import {
  aString,
  Catalog,
  type ConfigFile,
  extensionOf,
  hasDirectory,
  must,
  overlayOf,
  printPath,
  problem,
  type ResolvedLocation,
  type Settings,
  type Store,
} from '#core';
import { formatOf } from '../../formats/options.js';
import { withPlannedFile } from '../../platform/disk/files-in-memory.js';
import { basename, dirname, join } from '../../platform/host/path.js';

const aFileStem = must(
  'a file name without its extension',
  (name) => typeof name === 'string' && /^[^./\\\0][^/\\\0]*$/.test(name),
);

/** The keys that `edit`'s second argument stands for: a section, or with `nested` a file below one. */
export function keysOfName(store: Store, name: string): string[] {
  const { settings, files } = store.pipeline();
  aString(name, 'the section');
  return settings.nested && name.includes('/') && !files.has(name) ? name.split('/') : [name];
}

/** The file that a change goes to: in the last location that has the section, or else in the last one. */
export function targetOf(store: Store, at: readonly string[], isLocal: boolean): ConfigFile {
  const { settings, catalog, files } = store.pipeline(store.inventory.candidate());
  if (isLocal && !settings.local) throw problem('USAGE', "local files are switched off; pass to: 'base'");
  catalog.requireLocation();
  if (settings.layout) return settings.layout.target(settings, isLocal);

  const name = at[0] as string;
  const sectionFiles = catalog.filesOf(name);
  const whole = files.layersInWholeFiles(name);
  const holders = [...sectionFiles, ...(at.length > 1 ? [] : whole.map(({ file }) => file))].sort((a, b) =>
    catalog.byLocation(a, b),
  );
  // A location that names a local file must not receive a write to the base file.
  const patterns = new Set(settings.locations.filter(({ listFiles }) => listFiles).map(({ path }) => path));
  const suits = (location: string): boolean =>
    !patterns.has(location) &&
    (isLocal || !overlayOf(location, undefined, false).isLocal || catalog.directories.includes(location));
  const isNoneThere = !settings.locations.some((each) => catalog.exists(each));
  const canBeMade = ({ path, isFile }: ResolvedLocation): boolean =>
    isNoneThere || (settings.optional && isFile && hasDirectory(settings.fs, dirname(path)));
  const usable = settings.locations.filter(
    (each) => suits(each.path) && (catalog.exists(each) || canBeMade(each)) && !(each.isFile && at.length > 1),
  );
  const location = holders.findLast((file) => suits(file.location))?.location ?? usable.at(-1)?.path;
  if (location === undefined) throw problem('USAGE', 'there is no location to write this file to');
  if (!catalog.directories.includes(location)) {
    const { path } = overlayOf(location, undefined, isLocal);
    return catalogWith(settings, path)
      .wholeFiles()
      .find((file) => file.path === path) as ConfigFile;
  }

  // Unless a whole file also has the section, the change goes to the last directory that already has this file.
  const siblings = sectionFiles.filter((file) => file.at.join('/') === at.join('/'));
  const isInReach = (file: ConfigFile): boolean => whole.length === 0 || file.location === location;
  const existing = siblings.filter((file) => file.isLocal === isLocal && file.profile === undefined && isInReach(file));
  return (
    existing.findLast(({ isEncrypted }) => !isEncrypted) ??
    existing.at(-1) ??
    newFile(settings, siblings.findLast(isInReach), location, at, isLocal)
  );
}

function catalogWith(settings: Settings, path: string): Catalog {
  return new Catalog({ ...settings, fs: withPlannedFile(settings.fs, path, '') });
}

function newFile(
  settings: Settings,
  sibling: ConfigFile | undefined,
  location: string,
  at: readonly string[],
  isLocal: boolean,
): ConfigFile {
  for (const part of at) aFileStem(part, 'the section');
  const isModel = sibling && !formatOf(settings).parserFor(sibling.path);
  const extension = (isModel ? extensionOf(sibling.path, settings.extensions) : undefined) ?? settings.extensions[0];
  const path = `${join(sibling?.location ?? location, ...at)}${isLocal ? '.local' : ''}${extension}`;
  const directory = dirname(path);
  if (!hasDirectory(settings.fs, directory))
    throw problem('WRITE', 'the subdirectory does not exist', printPath(at), { kind: 'file', file: directory });
  const file = catalogWith(settings, path)
    .filesOf(at[0] as string)
    .find((each) => each.path === path);
  if (file?.isLocal === isLocal && file.at.at(-1) === at.at(-1)) return file;
  throw problem('USAGE', `${basename(path)} would be an overlay of another section`);
}
