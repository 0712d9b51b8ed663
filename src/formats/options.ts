import type { Issue } from '../core/errors.js';
import type { Node } from '../core/tree/node.js';
import type { Keys } from '../core/tree/plain.js';
import type { Cache } from '../platform/disk/cache.js';
import type { ParseOptions } from './text/yaml-text.js';

/** What the `decrypt` option takes. `sops()` from `yamlfold/sops` makes one. */
export interface Decrypter {
  readonly '~decrypt': (...parameters: never[]) => unknown;
}

/** Turns the documents of an encrypted file into their plain values, or throws. */
export type Decrypt = (documents: readonly Node[], file: string, keys: Keys) => Node[];

export interface TextParsing {
  readonly parsing: ParseOptions;
  readonly cache: Cache | undefined;
  readonly decrypt?: Decrypt | undefined;
  /** Collects what is worth a warning in a text that does load. */
  readonly warnings?: Issue[];
  /** Collects the other files that it needs, so that they can be watched. */
  readonly opened?: Set<string>;
}
