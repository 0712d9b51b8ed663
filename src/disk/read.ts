// This folder is all that touches the file system, and it knows nothing of YAML. Node's errors hold paths that may have
// come from a secret, so each becomes a `ConfigError` in our own words.

import { closeSync, constants, fstatSync, lstatSync, openSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { ConfigError, type Origin, problem } from '../error.js';
import { type Limits, overLimit } from '../tree/limits.js';
import { printPath } from '../tree/path.js';
import type { Keys } from '../tree/plain.js';
import { isMissing, reasonOf } from './failure.js';

/** Reads a regular file. `keys` and `origin` say where an error belongs. */
export function readBytes(file: string, limits: Limits, keys: Keys, origin: Origin): Buffer {
  const failure = (reason: string): ConfigError =>
    problem('READ', `cannot read the file: ${reason}`, printPath(keys), origin);
  let descriptor: number | undefined;
  try {
    // Without O_NONBLOCK, opening a named pipe waits for a writer.
    descriptor = openSync(file, constants.O_RDONLY | constants.O_NONBLOCK);
    const stats = fstatSync(descriptor);
    if (!stats.isFile()) throw failure(stats.isDirectory() ? whyDirectory(file) : 'it is not a regular file');
    if (stats.size > limits.fileBytes) throw overLimit(limits, 'fileBytes', keys, origin);
    return readFileSync(descriptor);
  } catch (error) {
    throw error instanceof ConfigError ? error : failure(reasonOf(error));
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** The text of a pipe, such as `<(command)` gives, once its writer has closed it. Undefined for anything else. */
export function readPipe(path: string): string | undefined {
  try {
    return statSync(path).isFIFO() ? readFileSync(path, 'utf8') : undefined;
  } catch {
    return undefined;
  }
}

/** False only if nothing is there. A file that cannot be reached is left to `readBytes`, which says why. */
export function exists(file: string): boolean {
  try {
    return Boolean(statSync(file));
  } catch (error) {
    return !isMissing(error);
  }
}

/** Undefined if nothing is there, or it cannot be reached. */
export function isDirectory(path: string): boolean | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isDirectory();
  } catch {
    return undefined;
  }
}

/** Like `exists`, but also true for a link to nothing. */
export function isListed(file: string): boolean {
  try {
    return Boolean(lstatSync(file, { throwIfNoEntry: false }));
  } catch (error) {
    return !isMissing(error);
  }
}

export function isEmptyDirectory(path: string): boolean {
  try {
    return readdirSync(path).length === 0;
  } catch {
    return false;
  }
}

function whyDirectory(path: string): string {
  return isEmptyDirectory(path)
    ? 'it is an empty directory, which Docker makes when the file of a mount is missing'
    : 'it is a directory';
}
