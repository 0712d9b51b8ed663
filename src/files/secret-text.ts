import { type Origin, problem } from '../error.js';
import { printPath } from '../tree/path.js';
import type { Keys } from '../tree/plain.js';
import { CIPHERTEXT, NOT_DECRYPTED } from '../yaml/yaml-text.js';
import { readText, type TextOptions } from './text-file.js';

/** The text of a secret file, less one final line end. */
export function readSecretText(file: string, options: TextOptions, keys: Keys, origin: Origin): string {
  const text = readText(file, options, keys, origin);
  if (text.includes(`${CIPHERTEXT},data:`)) throw problem('READ', NOT_DECRYPTED, printPath(keys), origin);
  return text.replace(/\r?\n$/, '');
}
