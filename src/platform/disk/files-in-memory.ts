import { type FileSystem, overLimit } from '#core';
import { basename, dirname, extname, isInside, join, stemName, withSeparator } from '../host/path.js';
import { byteLength } from '../host/values.js';

/** A file that is held in memory. `name` is its path as it was written. */
export interface HeldFile {
  readonly name: string;
  readonly text: string;
}

/** Reads a file that is about to be written as if it had been. */
export function withPlannedFile(base: FileSystem, path: string, text: string): FileSystem {
  return {
    ...withFiles(base, new Map([[path, { name: path, text }]]), []),
    isEmbedded: (file) => base.isEmbedded(file),
    hintForMissingLocation: base.hintForMissingLocation,
  };
}

/**
 * Adds in-memory files over another file system. If one of `locations` has an in-memory file, its files in `base` are
 * ignored, so that a stray file on the disk cannot change a built program.
 */
export function withFiles(
  base: FileSystem,
  files: ReadonlyMap<string, HeldFile>,
  locations: readonly string[],
): FileSystem {
  const directories = new Map<string, Set<string>>();
  for (const file of files.keys())
    for (let path = file; dirname(path) !== path; path = dirname(path))
      directories.set(dirname(path), (directories.get(dirname(path)) ?? new Set<string>()).add(basename(path)));
  const has = (path: string): boolean => files.has(path) || directories.has(path);
  const isFileOrOverlayOf = (path: string, location: string): boolean =>
    path === location ||
    (extname(location) !== '' &&
      !locations.includes(path) &&
      extname(path) === extname(location) &&
      path.startsWith(join(dirname(location), `${stemName(location)}.`)));
  const sealed = locations.filter((location) => directories.has(location));
  const sealedFiles = locations.filter((location) =>
    [...files.keys()].some((file) => isFileOrOverlayOf(file, location)),
  );
  const isInSealed = (path: string): boolean => sealed.some((location) => isInside(withSeparator(path), location));
  const isHidden = (path: string): boolean =>
    !locations.includes(path) && isInSealed(path)
      ? true
      : sealedFiles.some((location) => isFileOrOverlayOf(path, location));
  const lists = new Map<string, readonly string[]>();

  return {
    kindOf: (path) => (files.has(path) ? 'file' : directories.has(path) ? 'directory' : base.kindOf(path)),
    isListed: (path) => has(path) || (!isHidden(path) && base.isListed(path)),
    list(directory, showsHidden = false) {
      const namesInMemory = directories.get(directory);
      if (!namesInMemory) return base.list(directory, showsHidden);
      const others = isInSealed(directory)
        ? []
        : (base.list(directory, true) ?? []).filter((name) => !isHidden(join(directory, name)));
      const names = [...new Set([...namesInMemory, ...others])]
        .filter((name) => showsHidden || !name.startsWith('.'))
        .sort();
      const key = names.join('/');
      return lists.get(key) ?? lists.set(key, names).get(key);
    },
    identityOf: (directory) =>
      directories.has(directory) && isInSealed(directory) ? directory : base.identityOf(directory),
    read(file, limits, keys, origin) {
      const text = files.get(file)?.text;
      if (text !== undefined && byteLength(text) > limits.fileBytes) throw overLimit(limits, 'fileBytes', keys, origin);
      return text ?? base.read(file, limits, keys, origin);
    },
    nameOf: (file) => files.get(file)?.name ?? base.nameOf(file),
    isEmbedded: (file) => files.has(file) || isHidden(file),
  };
}
