import type { Origin } from '../error.js';
import { type OtherFiles, readSecretText, type TextOptions } from '../files/text-file.js';
import { groupBy } from '../tree/group-by.js';
import { looseName } from '../tree/loose-name.js';
import type { Keys } from '../tree/plain.js';
import { type DotenvFile, readDotenv } from './dotenv.js';
import {
  type Alias,
  aliasedVariables,
  type CheckedEnv,
  type Environment,
  prefixedVariables,
  readEnvironment,
  variableKey,
} from './env.js';
import { secretVariables } from './secret-files.js';
import type { Variable, VariableLayer } from './variable.js';

export interface VariableOptions extends TextOptions {
  readonly secretsDirs: readonly string[];
  readonly env: CheckedEnv | undefined;
  readonly argv: readonly VariableLayer[];
  readonly interpolate: boolean;
}

type BySection<T> = ReadonlyMap<string, readonly T[]>;

/** Every variable that is switched on, as it is at one moment. */
export class VariableSet {
  readonly dotenvFiles: readonly DotenvFile[];
  /** What `${NAME}` stands for. */
  readonly environment: Environment;
  /** Each secret file and dotenv file that has been read. */
  readonly read: OtherFiles = new Map();
  /** Those of the dotenv files and that of the process, lowest first. */
  private readonly environments: readonly Environment[];
  private readonly secrets: readonly BySection<Variable>[];
  private readonly prefixed: readonly BySection<Variable>[];
  private readonly argv: readonly BySection<Variable>[];
  private readonly aliases: BySection<Alias>;
  private readonly aliasNames: ReadonlySet<string>;

  /** `opened` collects the secret files that are asked for, so that they can be watched. */
  constructor(
    private readonly options: VariableOptions,
    private readonly opened?: Set<string>,
  ) {
    const { secretsDirs, env, argv, interpolate } = options;
    const { prefix, aliases = [], files = [], cwd = '' } = env ?? {};
    this.dotenvFiles = files.map((file) => readDotenv(file, options));
    this.dotenvFiles.forEach(({ isEmpty }, index) => this.read.set(files[index] as string, !isEmpty));
    this.environments = this.dotenvFiles.map(({ variables }) => variables);
    if (env || interpolate) this.environments = [...this.environments, readEnvironment(env?.source)];
    this.environment = new Map(interpolate ? this.environments.flatMap((each) => [...each]) : []);
    this.secrets = secretsDirs.map((directory) => bySection(secretVariables(directory)));
    this.prefixed = this.environments.map((each) =>
      bySection(prefix === undefined ? [] : prefixedVariables(each, prefix, cwd)),
    );
    this.argv = argv.map(bySection);
    this.aliases = bySection(aliases);
    this.aliasNames = new Set(aliases.map(({ name }) => variableKey(name)));
  }

  /** Those that are found by their names, which are all but the aliases. */
  all(): Variable[] {
    return [
      ...new Set([...this.secrets, ...this.prefixed, ...this.argv].flatMap((layer) => [...layer.values()].flat())),
    ];
  }

  /** The aliases that are set. */
  aliased(): Variable[] {
    const { aliases = [], cwd = '' } = this.options.env ?? {};
    return this.environments.flatMap((environment) => aliasedVariables(environment, aliases, this.aliasNames, cwd));
  }

  isAlias(name: string): boolean {
    return this.aliasNames.has(variableKey(name)) || this.aliasNames.has(variableKey(name).replace(/_FILE$/, ''));
  }

  /** The layers that may be meant for a section, lowest first. A variable with the prefix is the more specific, and beats an alias. */
  layersFor(name: string): VariableLayer[] {
    const own = <T>(layer: BySection<T> | undefined): readonly T[] => layer?.get(looseName(name)) ?? [];
    const fromEnvironment = (environment: Environment, index: number): VariableLayer[] => [
      aliasedVariables(environment, own(this.aliases), this.aliasNames, this.options.env?.cwd ?? ''),
      own(this.prefixed[index]),
    ];
    const layers = [...this.secrets.map(own), ...this.environments.flatMap(fromEnvironment), ...this.argv.map(own)];
    return layers.filter((layer) => layer.length > 0);
  }

  readSecret(file: string, keys: Keys, origin: Origin): string {
    this.opened?.add(file);
    const text = readSecretText(file, this.options, keys, origin);
    this.read.set(file, text !== '');
    return text;
  }
}

function bySection<T extends Pick<Variable, 'keys' | 'literally'>>(items: readonly T[]): BySection<T> {
  return groupBy(items, ({ keys, literally }) => [keys, literally?.keys ?? keys].map(([name = '']) => looseName(name)));
}
