import { type FileSystem, NO_DISK, printPath, problem } from '#core';
import { hasDisk } from '../host/process.js';
import { Disk } from './disk.js';

/** The host's own files, of which there may be none. */
export function hostFiles(): FileSystem {
  if (hasDisk()) return new Disk();
  return {
    kindOf: () => undefined,
    isListed: () => false,
    list: () => undefined,
    identityOf: (directory) => directory,
    read(_file, _limits, keys, origin) {
      throw problem('READ', `cannot read the file: it is not embedded, and ${NO_DISK}`, printPath(keys), origin);
    },
    nameOf: (file) => file,
    isEmbedded: () => false,
  };
}
