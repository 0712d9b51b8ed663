import type { Issue, Origin } from '../error.js';
import { readSecretText, type TextOptions } from '../files/text-file.js';
import type { Keys } from '../tree/plain.js';
import { readDotenv } from './dotenv.js';
import { type EnvSettings, readEnvironment, variableLayers, type Variables } from './env.js';
import { secretsLayer } from './secret-files.js';
import type { Layer } from './variable.js';

export interface OutsideOptions extends TextOptions {
  readonly secretsDirs: readonly string[];
  readonly env: EnvSettings | undefined;
  readonly argv: readonly Layer[];
  readonly interpolate: boolean;
}

/** All that is switched on between the config files and the runtime values, as it is at one moment. */
export interface Outside {
  /** Lowest first. */
  readonly layers: readonly Layer[];
  /** What `${NAME}` stands for. */
  readonly variables: Variables;
  readonly ignoredLines: readonly Issue[];
  /** The text of a secret file. */
  readonly readSecret: (file: string, keys: Keys, origin: Origin) => string;
}

/** `opened` collects the secret files that are asked for, so that they can be watched. */
export function readOutside(options: OutsideOptions, opened?: Set<string>): Outside {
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
