import { type Keys, type Origin, printPath, problem, readText, type TextOptions } from '#core';
import { CIPHERTEXT, NOT_DECRYPTED } from '../formats/text/yaml-text.js';

/** The text of a secret file, without one trailing newline. A caller that has read the file passes its `text`. */
export function readSecretText(
  file: string,
  options: TextOptions,
  keys: Keys,
  origin: Origin,
  text = readText(file, options, keys, origin),
): string {
  if (text.includes(`${CIPHERTEXT},data:`)) throw problem('READ', NOT_DECRYPTED, printPath(keys), origin);
  return text.replace(/\r?\n$/, '');
}
