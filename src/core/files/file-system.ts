import { attempt, type Origin } from '../errors.js';
import type { Limits } from '../tree/limits.js';
import type { Keys } from '../tree/plain.js';

/**
 * The file operations that loading needs. The disk, embedded files and a planned write each implement it. Paths are
 * absolute.
 */
export interface FileSystem {
  /** What is at the path, after following symbolic links. It throws if that cannot be found out. */
  kindOf(path: string): 'file' | 'directory' | undefined;
  /** Whether its directory lists it, which is also true of a broken symbolic link. */
  isListed(path: string): boolean;
  /** The sorted names, as the same array until they change; undefined if there is no such directory. */
  list(directory: string, showsHidden?: boolean): readonly string[] | undefined;
  /** The same for every path and link that leads to one directory. */
  identityOf(directory: string): string;
  /** Bytes, or text that needs no decoding. `keys` and `origin` say where an error belongs. */
  read(file: string, limits: Limits, keys: Keys, origin: Origin): Buffer | string;
  /** The path as it is shown in origins. */
  nameOf(file: string): string;
  /** Whether a file at this path is embedded, or would be hidden by files that are. */
  isEmbedded(file: string): boolean;
  /** Added to the error for a location that does not exist. */
  readonly hintForMissingLocation?: string | undefined;
}

export const NO_DISK = 'this host has no disk';

/** False only if nothing is there. A file that cannot be reached is left to `read`, which says why. */
export function exists(fs: FileSystem, path: string): boolean {
  return attempt(() => fs.kindOf(path)) !== undefined;
}

export function hasDirectory(fs: FileSystem, path: string): boolean {
  return fs.kindOf(path) === 'directory';
}
