import type { Issue, Origin } from '../error.js';
import { readSecretText, type TextOptions } from '../files/text-file.js';
import type { Keys } from '../tree/plain.js';
import { readDotenv } from './dotenv.js';
import { type CheckedEnv, type Environment, readEnvironment, variableLayers } from './env.js';
import { secretsLayer } from './secret-files.js';
import type { VariableLayer } from './variable.js';

export interface VariableOptions extends TextOptions {
  readonly secretsDirs: readonly string[];
  readonly env: CheckedEnv | undefined;
  readonly argv: readonly VariableLayer[];
  readonly interpolate: boolean;
}

/** All that is switched on between the config files and the runtime values, as it is at one moment. */
export interface VariableSet {
  /** Lowest first. */
  readonly layers: readonly VariableLayer[];
  /** What `${NAME}` stands for. */
  readonly variables: Environment;
  readonly ignoredLines: readonly Issue[];
  /** The text of a secret file. */
  readonly readSecret: (file: string, keys: Keys, origin: Origin) => string;
}

/** `opened` collects the secret files that are asked for, so that they can be watched. */
export function readVariables(options: VariableOptions, opened?: Set<string>): VariableSet {
  const { secretsDirs, env, argv, interpolate } = options;
  const dotenvFiles = env?.files.map((file) => readDotenv(file, options)) ?? [];
  const sets = dotenvFiles.map((file) => file.variables);
  if (env || interpolate) sets.push(readEnvironment(env?.source));
  return {
    layers: [
      ...secretsDirs.map(secretsLayer),
      ...sets.flatMap((set) => (env ? variableLayers(set, env) : [])),
      ...argv,
    ],
    variables: new Map(interpolate ? sets.flatMap((set) => [...set]) : []),
    ignoredLines: dotenvFiles.flatMap((file) => file.ignored),
    readSecret(file, keys, origin) {
      opened?.add(file);
      return readSecretText(file, options, keys, origin);
    },
  };
}
