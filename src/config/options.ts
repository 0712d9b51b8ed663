import type { ConfigError } from '../error.js';
import type { Limits } from '../tree/limits.js';
import type { Schemas } from './typed.js';

/** A path, or a `file:` URL. */
export type Location = string | URL;

export interface YamlOptions {
  /** Default: `'1.2'`. A `%YAML` line in a file wins. */
  version?: '1.1' | '1.2';
  /** The encoding of files that are neither UTF-8 nor UTF-16, such as `'windows-1252'`. */
  encoding?: string;
  /** What to do with several documents in one file. Default: `'error'`. */
  documents?: 'error' | 'merge' | 'list';
  /** Default: `'error'`. */
  duplicateKeys?: 'error' | 'last';
  /** Default: `'error'`. */
  unknownTags?: 'error' | 'ignore';
}

export interface ConfigOptions<S extends Schemas = Schemas> {
  /** A zod schema, or any Standard Schema, for each section that should be validated and typed. */
  schemas?: S;
  /** `false` skips `name.local.yaml` files. */
  local?: boolean;
  /** Default: `['.yaml', '.yml']`. */
  extension?: string | readonly string[];
  yaml?: YamlOptions;
  limits?: Partial<Limits>;
  /** Default: `process.emitWarning`. */
  onWarning?: (warning: ConfigError) => void;
}
