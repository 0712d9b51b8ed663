import { readBytes } from '../disk/read.js';
import type { Origin } from '../error.js';
import type { Limits } from '../tree/limits.js';
import type { Keys } from '../tree/plain.js';
import { decode } from '../yaml/decode.js';

export interface TextOptions {
  readonly limits: Limits;
  readonly encoding: string | undefined;
  /** A file that is about to be written. It is read as if it had been. */
  readonly planned?: { readonly path: string; readonly text: string };
}

/** Reads and decodes a file. `keys` and `origin` say where an error belongs. */
export function readText(file: string, { limits, encoding, planned }: TextOptions, keys: Keys, origin: Origin): string {
  if (file === planned?.path) return planned.text;
  return decode(readBytes(file, limits, keys, origin), encoding, keys, origin).text;
}

/** Files that a value was taken from, other than config files, each with whether it had anything in it. */
export type OtherFiles = Map<string, boolean>;
