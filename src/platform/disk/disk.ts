// The code in `platform/disk/` reads and writes files, and knows nothing about YAML. Node's errors hold paths that may
// have come from a secret, so each becomes a `ConfigError` with our own message.

import type { Stats } from 'node:fs';
import { ConfigError, type Keys, type Limits, type Origin, overLimit, printPath, problem, quietly } from '#core';
import { unlessItThrows } from '../host/built-in.js';
import { nodeFs } from '../host/node-modules.js';
import { describeFailure, ignoring, isMissing } from './failure.js';

interface Listing {
  /** Undefined if the directory was changed so recently that another change might not alter the stamp. */
  readonly stamp: string | undefined;
  readonly all: readonly string[];
  readonly visible: readonly string[];
}

/** The disk as a `FileSystem`. A directory is read again only when it may have changed. */
export class Disk {
  private readonly listings = new Map<string, Listing>();

  kindOf(path: string): 'file' | 'directory' | undefined {
    const stats = statOf(path);
    return stats && (stats.isDirectory() ? 'directory' : 'file');
  }

  isListed(path: string): boolean {
    try {
      return Boolean(nodeFs.lstatSync(path, { throwIfNoEntry: false }));
    } catch (error) {
      return !isMissing(error);
    }
  }

  list(directory: string, showsHidden = false): readonly string[] | undefined {
    const stats = statOf(directory);
    if (!stats?.isDirectory()) return undefined;
    const stamp = `${stats.dev} ${stats.ino} ${stats.ctimeMs}`;
    let listing = this.listings.get(directory);
    if (listing?.stamp !== stamp) {
      // A change within the same tick of the file system's clock would leave the stamp as it is.
      const isSettled = Date.now() - stats.ctimeMs > (stats.ctimeMs % 1000 === 0 ? 2000 : 20);
      const all = guarded(directory, () => nodeFs.readdirSync(directory))?.sort();
      if (!all) return undefined;
      const names =
        all.join('/') === listing?.all.join('/')
          ? listing
          : { all, visible: all.filter((name) => !name.startsWith('.')) };
      this.listings.set(directory, (listing = { ...names, stamp: isSettled ? stamp : undefined }));
    }
    return showsHidden ? listing.all : listing.visible;
  }

  identityOf(directory: string): string {
    const stats = guarded(directory, () => nodeFs.statSync(directory, { bigint: true }));
    return `${stats?.dev} ${stats?.ino}`;
  }

  read(file: string, limits: Limits, keys: Keys, origin: Origin): Buffer {
    const failure = (reason: string): ConfigError =>
      problem('READ', `cannot read the file: ${reason}`, printPath(keys), origin);
    let descriptor: number | undefined;
    try {
      // Without O_NONBLOCK, opening a named pipe waits for a writer. In a program that Bun has compiled, an asset can be read
      // but not opened.
      ignoring(
        /ENOENT/,
        () => (descriptor = nodeFs.openSync(file, nodeFs.constants.O_RDONLY | nodeFs.constants.O_NONBLOCK)),
      );
      const stats = descriptor === undefined ? nodeFs.statSync(file) : nodeFs.fstatSync(descriptor);
      if (stats.isDirectory())
        throw failure(quietly(() => this.list(file, true))?.length === 0 ? EMPTY_MOUNT : 'it is a directory');
      if (!stats.isFile()) throw failure('it is not a regular file');
      if (stats.size > limits.fileBytes) throw overLimit(limits, 'fileBytes', keys, origin);
      return nodeFs.readFileSync(descriptor ?? file);
    } catch (error) {
      throw error instanceof ConfigError ? error : failure(describeFailure(error));
    } finally {
      if (descriptor !== undefined) nodeFs.closeSync(descriptor);
    }
  }

  nameOf(file: string): string {
    return file;
  }

  isEmbedded(): boolean {
    return false;
  }
}

const EMPTY_MOUNT = 'it is an empty directory, which Docker makes when the file of a mount is missing';

/** The text of a pipe, such as `<(command)` gives, once its writer has closed it. Undefined for anything else. */
export function readPipe(path: string): string | undefined {
  return unlessItThrows(() => (nodeFs.statSync(path).isFIFO() ? nodeFs.readFileSync(path, 'utf8') : undefined));
}

function statOf(path: string): Stats | undefined {
  return guarded(path, () => nodeFs.statSync(path, { throwIfNoEntry: false }));
}

function guarded<T>(path: string, action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw problem('READ', `cannot read the directory: ${describeFailure(error)}`, '', { kind: 'file', file: path });
  }
}
