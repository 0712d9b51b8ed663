import {
  aBoolean,
  aLocation,
  aPath,
  aString,
  type Check,
  type ChecksOf,
  type CoreOptions,
  each,
  fields,
  isList,
  isMapping,
  isObject,
  listOf,
  type Location,
  must,
  oncePerConfig,
  oneOf,
  oneOrList,
  parsePath,
  type Path,
  toPaths,
  type Untyped,
} from '#core';
import type { Alias, CheckedEnv } from '../../common/environment.js';
import { workingDirectory } from '../../platform/host/process.js';

export interface VariableOptions {
  /** Reads environment variables and dotenv files. Without it, only those that the schema names set a key. */
  env?: EnvOptions;
  /** A directory with one file for each secret, named `db.pass` or `db__pass`. A missing one is skipped. */
  secretsDir?: Location | readonly Location[] | undefined;
  /** Pass `process.argv` to read `--set path=value`. */
  argv?: readonly string[];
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
  /** Copies the variables of the dotenv files into `process.env`, for libraries that read it themselves. */
  export?: boolean;
  /** Environment variables whose names you choose, such as `{ PORT: 'http.port' }`. */
  aliases?: Readonly<Record<string, Path | EnvAlias>>;
  /** Dotenv files. Later ones win, and a missing one is skipped. */
  files?: Location | readonly Location[];
  /** Where the variables come from, such as a Worker's `env`. A plain object or list in it is data. Default: `process.env`. */
  source?: Readonly<Record<string, Untyped>>;
}

/** A variable that sets several keys, or whose type does not depend on the value that it overrides. */
export interface EnvAlias {
  /** The keys that it sets, always as a list of paths. */
  to: readonly Path[];
  /** Sets the type of the text, whatever the type of the value that it overrides. */
  as?: 'json' | 'string';
}

const anAlias: Check = (value, name) => {
  if (!isMapping(value)) return aPath(value, name);
  fields({ to: listOf(aPath), as: oneOf('json', 'string') })(value, name);
  must('a list of paths', (to) => isList(to) && to.length > 0)(value.to, `${name}.to`);
};

export const VARIABLE_CHECKS: ChecksOf<VariableOptions> = {
  env: fields({
    prefix: aString,
    separator: oneOf('_', '__'),
    empty: oneOf('string', 'unset'),
    expand: aBoolean,
    export: aBoolean,
    aliases: each(anAlias),
    files: oneOrList(aLocation),
    source: must('an object', isObject),
  }),
  secretsDir: oneOrList(aLocation),
  argv: listOf(aString),
};

/** Whether an option lets a variable set a key. A schema's `env` marks do so without one. */
export function setsKeysFromVariables({ env = {}, secretsDir, argv }: VariableOptions): boolean {
  return [env.prefix, env.aliases, env.files, secretsDir, argv].some((option) => option !== undefined);
}

/** The `env` option with its defaults filled in, and every path absolute. */
export const envOf = oncePerConfig(({ options, cwd }): CheckedEnv | undefined => {
  const { env, cwd: ownCwd }: VariableOptions & CoreOptions = options;
  if (!env) return undefined;
  const { prefix, separator = '__', empty, expand, aliases = {}, files, source } = env;
  return {
    separator,
    empty,
    expand,
    prefix: prefix && prefix.replace(/_?$/, '_'),
    aliases: Object.entries(aliases).flatMap(toAliases),
    files: toPaths(files, cwd),
    source,
    exports: env.export ?? false,
    // Whoever sets a `_FILE` variable knows the process's directory, and not the program's option.
    cwd: ownCwd === undefined ? cwd : (workingDirectory() ?? cwd),
  };
});

function toAliases([name, given]: [string, Path | EnvAlias]): Alias[] {
  const { to, as }: EnvAlias =
    typeof given === 'string' || isList(given) ? { to: [given as Path] } : (given as EnvAlias);
  return to.map((path) => ({ name, keys: parsePath(path).map(String), as }));
}
