import { oncePerConfig, type Origin, type Pipeline, type Settings, toPaths } from '#core';
import type { DotenvFile } from '#features/variables/dotenv';
import { loadDotenv } from '#on-demand';
import { type CheckedEnv, type EnvEntry, type Environment, variableKey } from '../../common/environment.js';
import { join } from '../../platform/host/path.js';
import { renamesIn } from '../renamed/options.js';
import { answersIn } from '../sources/options.js';
import { argvLayers } from './argv.js';
import { envOf, type VariableOptions } from './options.js';
import { readProcessEnvironment } from './process-environment.js';
import type { Variable, VariableLayer } from './variable.js';

/** The options that say where a config's variables come from. */
export interface VariableSettings {
  readonly env: CheckedEnv | undefined;
  readonly secretsDirs: readonly string[];
  readonly argv: readonly VariableLayer[];
  /** Whether any of these can set a key. */
  readonly isAnyOn: boolean;
}

export const variableSettingsOf = oncePerConfig((settings): VariableSettings => {
  const { secretsDir, argv: words = [] }: VariableOptions = settings.options;
  const [env, secretsDirs, argv] = [
    envOf(settings),
    toPaths(secretsDir, settings.cwd),
    argvLayers(words).map((layer) => layer.map((each) => renamesIn(settings)?.withNewKeys(each) ?? each)),
  ];
  const hasEnv = env && (env.prefix !== undefined || env.aliases.length > 0 || env.files.length > 0);
  return { env, secretsDirs, argv, isAnyOn: hasEnv || secretsDirs.length > 0 || argv.length > 0 };
});

/** The names and texts that are there at one moment, before any is expanded or matched with a key. */
export interface Inputs {
  readonly ofSources: readonly Environment[];
  readonly secretsDirs: readonly SecretsDir[];
  readonly dotenvFiles: readonly DotenvFile[];
  readonly ofProcess: Environment;
}

/** One Kubernetes Secret may be both mounted and passed with `envFrom`, so a file's name is read in both ways. */
export interface SecretsDir {
  /** Each name as a path, such as `db.pass`. */
  readonly byPath: readonly Variable[];
  /** Each name as that of an environment variable, such as `APP_DB_PASS`. */
  readonly environment: Environment;
}

export function readInputs(pipeline: Pipeline): Inputs {
  const { settings } = pipeline;
  const { env, secretsDirs } = variableSettingsOf(settings);
  return {
    ofSources: answersIn(pipeline).map((source) => source?.environment ?? new Map()),
    ofProcess: readProcessEnvironment(env),
    dotenvFiles: env?.files.map((file) => loadDotenv().readDotenv(file, settings)) ?? [],
    secretsDirs: secretsDirs.map((directory) => listSecrets(settings, directory)),
  };
}

/** Lowest first. */
export function environmentsOf({ ofSources, secretsDirs, dotenvFiles, ofProcess }: Inputs): Environment[] {
  const ofSecrets = secretsDirs.map(({ environment }) => environment);
  return [...ofSources, ...ofSecrets, ...dotenvFiles.map(({ variables }) => variables), ofProcess];
}

function listSecrets(settings: Settings, directory: string): SecretsDir {
  const environment = new Map<string, EnvEntry>();
  const byPath = (settings.fs.list(directory) ?? []).map((name): Variable => {
    const file = join(directory, name);
    const origin: Origin = { kind: 'secret', file };
    if (!name.includes('.')) environment.set(variableKey(name), { text: '', file, origin, isSecret: true });
    const keys = name.split(name.includes('__') ? '__' : '.');
    return { keys, ignoresCase: name === name.toUpperCase(), isBare: keys.length === 1, origin, content: { file } };
  });
  return { byPath: byPath.map((variable) => renamesIn(settings)?.withNewKeys(variable) ?? variable), environment };
}
