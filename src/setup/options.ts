import type { ConfigError } from '../core/errors.js';
import type { Limits } from '../core/tree/limits.js';
import type { Path } from '../core/tree/path.js';
import type { StandardSchema } from '../features/schema/description.js';
import type { Source } from '../features/sources/source.js';
import type { Decrypter } from '../formats/options.js';

/** What a section with no schema and no type gives. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- With no schema and no Shape, reads are untyped on purpose.
export type Untyped = any;

/** A schema for each section that has one. */
export type Schemas = { readonly [section: string]: StandardSchema };

/** A path, or a `file:` URL. */
export type Location = string | URL;

/** Makes a value from what follows a tag. With `dump` and `class`, instances can be written too. */
export type TagOption =
  | ((value: Untyped) => unknown)
  | {
      load: (value: Untyped) => unknown;
      dump?: (instance: Untyped) => unknown;
      class?: abstract new (...parameters: never[]) => unknown;
    };

/** A variable that sets several keys, or whose type does not depend on the value below it. */
export interface EnvAlias {
  /** The keys that it sets, always as a list of paths. */
  to: readonly Path[];
  /** Settles the type of the text, whatever lies below. */
  as?: 'json' | 'string';
}

/** The `env` option: which variables are read. */
export interface EnvOptions {
  /** With `'APP'`, the variable `APP_DB__POOL__MAX_SIZE` sets `db.pool.maxSize`. With `''`, `DB__PORT` sets `db.port`. */
  prefix?: string;
  /** With `'_'`, one underscore nests too: `DB_POOL_MAX_SIZE` sets `db.pool.maxSize`. Default: `'__'`. */
  separator?: '_' | '__';
  /** With `'unset'`, an empty variable sets nothing. Default: `'string'`, with which it sets a string to `''`. */
  empty?: 'string' | 'unset';
  /** Expands `${NAME}` and `$NAME` in the values of dotenv files. */
  expand?: boolean;
  /** Variables with names of their own, such as `{ PORT: 'http.port' }`. */
  aliases?: Readonly<Record<string, Path | EnvAlias>>;
  /** Dotenv files, of which later ones win. A missing one is skipped. */
  files?: Location | readonly Location[];
  /** Where the variables come from, such as a Worker's `env`. A plain object or list in it is data. Default: `process.env`. */
  source?: Readonly<Record<string, Untyped>>;
}

/** The `yaml` option: how files are parsed. */
export interface YamlOptions {
  /** What unquoted text such as `no` means. Default: `'1.2'`. A `%YAML` line in a file wins. */
  version?: '1.1' | '1.2';
  /** The encoding of files that are neither UTF-8 nor UTF-16, such as `'windows-1252'`. */
  encoding?: string;
  /** What to do with several documents in one file. Default: `'error'`. */
  documents?: 'error' | 'merge' | 'list';
  /** What to do with a key that is set twice in one mapping. Default: `'error'`. */
  duplicateKeys?: 'error' | 'last';
  /** What to do with a tag that is not in `tags`. Default: `'error'`. */
  unknownTags?: 'error' | 'ignore';
  /** Your own tags, such as `{ '!vault': (path) => lookUp(path) }`. */
  tags?: Readonly<Record<string, TagOption>>;
}

/** The options of `createConfig`. */
export interface ConfigOptions<S extends Schemas = Schemas, App = StandardSchema, Defaults = Untyped> {
  /** One zod schema, or any Standard Schema, that validates and types the whole config. Give this or `schemas`. */
  schema?: App extends StandardSchema ? App : StandardSchema;
  /** A zod schema, or any Standard Schema, for each section that should be validated and typed. */
  schemas?: S;
  /** Plain data below every other layer. Unlike a schema's defaults, it merges deeply. */
  defaults?: Defaults | undefined;
  /** Files inside the bundle: each one's path, with its text. `yamlfold embed` writes these. */
  embedded?: Readonly<Record<string, unknown>> | undefined;
  /** Lets every location be missing. */
  optional?: boolean;
  /** Switches on `name.<profile>.yaml`. Of several, later ones win. */
  profile?: string | readonly string[] | undefined;
  /** A directory with one file for each secret, named `db.pass` or `db__pass`. A missing one is skipped. */
  secretsDir?: Location | readonly Location[] | undefined;
  /** Reads environment variables and dotenv files. Without it, only those that the schema names set a key. */
  env?: EnvOptions;
  /** Pass `process.argv` to read `--set path=value`. */
  argv?: readonly string[];
  /** Expands `${VAR}` and `${section.key}` in the strings of config files. */
  interpolate?: boolean;
  /** Lays a mapping with `inherit: path/to/node` over that node. */
  inherit?: boolean;
  /** Paths to redact, besides those whose keys say that they are secret. `*` is any one key: `'clients.*.key'`. */
  secrets?: readonly Path[];
  /** Paths that only look secret. It cannot unmark what came from a secret source. */
  notSecret?: readonly Path[];
  /** Reads subdirectories: `conf/services/billing.yaml` is `config.services.billing`. */
  nested?: boolean;
  /** Switches on `!include parts/pool.yaml` and `!file ca.pem`. */
  include?: boolean;
  /** Decrypts SOPS files: `sops()` from `yamlfold/sops`. */
  decrypt?: Decrypter | undefined;
  /** Remote stores, above the files, of which later ones win. Call `fetchSources` before the first read. */
  sources?: readonly Source[];
  /** `false` skips `name.local.yaml` files. */
  local?: boolean;
  /** The files in a directory that count. Default: `['.yaml', '.yml']`. */
  extension?: string | readonly string[];
  /** Suits files that were written for another parser, and adds your own tags. */
  yaml?: YamlOptions;
  /** A directory in which parsed files are kept, so that a later process need not load the YAML parser. */
  cache?: Location | undefined;
  /** Bounds on the size, depth and number of values. */
  limits?: Partial<Limits>;
  /** Gets each warning. Default: `process.emitWarning`. */
  onWarning?: (warning: ConfigError) => void;
}
