import { readBytes } from '../disk/read.js';
import type { Origin } from '../error.js';
import type { Limits } from '../tree/limits.js';
import type { Keys } from '../tree/plain.js';
import { decode } from '../yaml/decode.js';

export interface TextOptions {
  readonly limits: Limits;
  readonly encoding: string | undefined;
}

/** Reads and decodes a file. `keys` and `origin` say where an error belongs. */
export function readText(file: string, { limits, encoding }: TextOptions, keys: Keys, origin: Origin): string {
  return decode(readBytes(file, limits, keys, origin), encoding, keys, origin).text;
}

/** The text of a secret file, less one final line end. */
export function readSecretText(file: string, options: TextOptions, keys: Keys, origin: Origin): string {
  return readText(file, options, keys, origin).replace(/\r?\n$/, '');
}
