import type { Origin } from '../errors.js';
import type { Limits } from '../tree/limits.js';
import type { Keys } from '../tree/plain.js';
import { decode } from './decode.js';
import type { FileSystem } from './file-system.js';

export interface TextOptions {
  readonly limits: Limits;
  readonly encoding: string | undefined;
  readonly fs: FileSystem;
}

/** Reads and decodes a file. `keys` and `origin` say where an error belongs. */
export function readText(file: string, { limits, encoding, fs }: TextOptions, keys: Keys, origin: Origin): string {
  const content = fs.read(file, limits, keys, origin);
  return typeof content === 'string' ? content.replace(/^\uFEFF/, '') : decode(content, encoding, keys, origin).text;
}

/** Files that a value was taken from, other than config files. The value is false for a file that was empty. */
export type OtherFiles = Map<string, boolean>;
