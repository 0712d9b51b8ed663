// `yamlfold/sops`: reads files that SOPS encrypted to an age key, synchronously and in this process. It never writes.
import { aString, fields, listOf } from '#core';
import type { Decrypt, Decrypter } from '../../formats/options.js';
import { decryptDocuments } from './documents.js';
import type { KeyFinder } from './secret-keys.js';

/** The options of `sops`. */
export interface SopsOptions {
  /** Age secret keys, or the texts of key files. Default: those that the `sops` program would find. */
  keys?: readonly string[];
}

/** For the `decrypt` option: `createConfig('conf', { decrypt: sops() })`. */
export function sops(options: SopsOptions = {}): Decrypter {
  fields({ keys: listOf(aString) })(options, 'options');
  // Kept in this function alone, so that printing the options shows no key.
  const keys: KeyFinder = { given: options.keys && [...options.keys], piped: new Map() };
  const decrypt: Decrypt = (documents, file, at) => decryptDocuments(documents, file, at, keys);
  return { '~decrypt': decrypt };
}
