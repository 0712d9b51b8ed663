import { type ConfigError, type ErrorCode, type Keys, type Limits, type Origin, printPath, problem } from '#core';
import { Lines } from './locate.js';
import type { YamlVersion } from './token.js';

/** All that decides what a text parses to. */
export interface ParseOptions {
  readonly version: YamlVersion;
  readonly documents: 'error' | 'merge' | 'list';
  readonly duplicateKeys: 'error' | 'last';
  readonly unknownTags: 'error' | 'ignore';
  /** The names in `yaml.tags`. */
  readonly tags: readonly string[];
  readonly limits: Limits;
  /** Whether `!include` is yamlfold's own tag, which may then follow `<<`. */
  readonly includes?: boolean;
  /** Whether the file may be a single value, as an included one may. */
  readonly allowsScalar?: boolean;
  readonly refusesTags?: boolean;
}

export const SECOND_DOCUMENT = "the file has a second document; set yaml.documents to 'merge' or 'list'";

/** How every value that SOPS has encrypted starts. */
export const CIPHERTEXT = 'ENC[AES256_GCM';

export const NOT_DECRYPTED =
  'this is encrypted with SOPS, and yamlfold decrypts only YAML and JSON config files; decrypt it first';

/** The text of one file, with LF line ends. It turns offsets into origins and errors. */
export class YamlText {
  private lines?: Lines;

  constructor(
    readonly text: string,
    readonly file: string,
    /** The path of the file's value in the config, for errors. */
    readonly keys: Keys,
    readonly options: ParseOptions,
  ) {}

  origin(offset: number): Origin {
    const lines = (this.lines ??= new Lines(this.text));
    const line = lines.lineAt(offset);
    return { kind: 'file', file: this.file, line, column: lines.columnAt(offset, line) };
  }

  error(message: string, offset: number, keys: Keys = this.keys, code: ErrorCode = 'SYNTAX'): ConfigError {
    return problem(code, message, printPath(keys), this.origin(offset));
  }
}
