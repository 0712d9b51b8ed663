import { basename, dirname, extname } from '../../platform/host/path.js';
import { quietly } from '../errors.js';
import type { Settings } from '../settings.js';
import type { ConfigFile } from './config-file.js';

/** Splits a path before its extension, which is where an overlay's `.prod` or `.local` is inserted. */
function splitExtension(path: string): [stem: string, extension: string] {
  const extension = extname(path);
  return [path.slice(0, path.length - extension.length), extension];
}

/** `config.yaml`, `config.prod.yaml`, `config.local.yaml` or `config.prod.local.yaml`, whether or not it exists. */
export function overlayOf(location: string, profile: string | undefined, isLocal: boolean): ConfigFile {
  const [stem, extension] = splitExtension(location);
  // A location that is already named `*.local.yaml` does not get a second `.local`.
  const isAlreadyLocal = stem.endsWith('.local');
  const path = [stem, profile, isLocal && !isAlreadyLocal && 'local'].filter(Boolean).join('.') + extension;
  return { path, location, at: [], profile, isLocal: isLocal || isAlreadyLocal };
}

/**
 * Each file that these locations may have under these profiles, lowest first. An overlay that is itself one of the
 * locations is listed only at its own position.
 */
export function wholeFilesOf(locations: readonly string[], { profiles, encryptedSuffixes }: Settings): ConfigFile[] {
  const withEncrypted = (file: ConfigFile): ConfigFile[] => {
    const extension = extname(file.location);
    const stem = file.path.slice(0, file.path.length - extension.length);
    return [
      file,
      ...encryptedSuffixes.map((suffix) => ({
        ...file,
        path: stem + suffix + extension,
        isEncrypted: true,
      })),
    ];
  };
  const files = locations.flatMap((location) =>
    [false, true].flatMap((isLocal) =>
      [undefined, ...profiles].flatMap((profile) => withEncrypted(overlayOf(location, profile, isLocal))),
    ),
  );
  const byPath = new Map<string, ConfigFile>();
  for (const file of files) {
    if (locations.includes(file.path) && file.path !== file.location) continue;
    // An overlay that two locations share belongs to the later one.
    byPath.delete(file.path);
    byPath.set(file.path, file);
  }
  return [...byPath.values()];
}

/** The profiles that have an overlay beside a whole file. */
export function profilesBeside(location: string, { encryptedSuffixes, fs }: Settings): string[] {
  const [stem, extension] = splitExtension(basename(location));
  const names = quietly(() => fs.list(dirname(location), true)) ?? [];
  return names
    .filter((name) => name.startsWith(`${stem}.`) && name.endsWith(extension))
    .map((name) => {
      const middle = name.slice(stem.length, name.length - extension.length);
      const suffix = encryptedSuffixes.find((each) => middle.endsWith(each)) ?? '';
      return middle
        .slice(0, middle.length - suffix.length)
        .replace(/\.local$/, '')
        .slice(1);
    })
    .filter((profile) => profile !== '');
}
