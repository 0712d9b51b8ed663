import type { Origin } from '../error.js';
import { readSecretText } from '../files/secret-text.js';
import type { OtherFiles, TextOptions } from '../files/text-file.js';
import type { ConfigSchemas } from '../schema/config-schemas.js';
import { groupBy } from '../tree/group-by.js';
import { looseName } from '../tree/loose-name.js';
import type { Keys } from '../tree/plain.js';
import { type DotenvFile, readDotenv } from './dotenv.js';
import {
  type Alias,
  aliasedVariables,
  aliasesOfMarks,
  type Environment,
  prefixedVariables,
  readEnvironment,
  variableKey,
} from './env.js';
import { secretVariables } from './secret-files.js';
import type { VariableSwitches } from './switches.js';
import type { Variable, VariableLayer } from './variable.js';

export interface VariableOptions extends TextOptions, VariableSwitches {
  readonly interpolate: boolean;
  readonly schemas: ConfigSchemas;
  /** False where only the files count, as every machine has them. */
  readonly readsMarkedVariables: boolean;
}

type BySection<T> = ReadonlyMap<string, readonly T[]>;

/** Every variable that is switched on, as it is at one moment. */
export class VariableSet {
  readonly dotenvFiles: readonly DotenvFile[];
  /** What `${NAME}` stands for. */
  readonly environment: Environment;
  /** Each secret file and dotenv file that has been read. */
  readonly read: OtherFiles = new Map();
  private all: readonly Environment[] | undefined;
  private readonly secrets: readonly BySection<Variable>[];
  private readonly prefixed: readonly BySection<Variable>[];
  private readonly argv: readonly BySection<Variable>[];
  private readonly aliases: BySection<Alias>;
  /** The sections that any of those are meant for. Most have no variable. */
  private readonly addressed: ReadonlySet<string>;
  /** The names of the aliases, and those of the marks that have been met. */
  private readonly aliasNames: Set<string>;

  /** `opened` collects the secret files that are asked for, so that they can be watched. */
  constructor(
    private readonly options: VariableOptions,
    private readonly opened?: Set<string>,
  ) {
    const { secretsDirs, env, argv, interpolate, schemas } = options;
    const { prefix, aliases = [], files = [], cwd = '' } = env ?? {};
    this.dotenvFiles = files.map((file) => readDotenv(file, options));
    this.dotenvFiles.forEach(({ isEmpty }, index) => this.read.set(files[index] as string, !isEmpty));
    this.environment = new Map(interpolate ? this.environments.flatMap((each) => [...each]) : []);
    this.secrets = secretsDirs.map((directory) => bySection(secretVariables(directory)));
    this.prefixed =
      prefix === undefined ? [] : this.environments.map((each) => bySection(prefixedVariables(each, prefix, cwd)));
    this.argv = argv.map(bySection);
    this.aliases = bySection(aliases);
    this.addressed = new Set(
      [...this.secrets, ...this.prefixed, ...this.argv, this.aliases].flatMap((layer) => [...layer.keys()]),
    );
    const known = schemas.whole ? allAliases(options) : aliases;
    this.aliasNames = new Set(known.map(({ name }) => variableKey(name)));
  }

  /** Those of the dotenv files and that of the process, lowest first. */
  get environments(): readonly Environment[] {
    return (this.all ??= [
      ...this.dotenvFiles.map(({ variables }) => variables),
      readEnvironment(this.options.env?.source),
    ]);
  }

  /** Each variable that is set, with the aliases of the option but not those of marks, which always have their key. */
  list(): Variable[] {
    const named = [...this.secrets, ...this.prefixed, ...this.argv].flatMap((layer) => [...layer.values()].flat());
    return [...new Set(named), ...this.aliased(this.options.env?.aliases ?? []).flat()];
  }

  isAlias(name: string): boolean {
    return this.aliasNames.has(variableKey(name)) || this.aliasNames.has(variableKey(name).replace(/_FILE$/, ''));
  }

  /** The layers that may be meant for a section, lowest first. A variable with the prefix is the more specific, and beats an alias. */
  layersFor(name: string): VariableLayer[] {
    const { schemas, readsMarkedVariables } = this.options;
    const key = looseName(name);
    const marked = readsMarkedVariables ? aliasesOfMarks(schemas.markedIn(name)) : [];
    if (marked.length === 0 && !this.addressed.has(key)) return [];
    const own = <T>(layer: BySection<T> | undefined): readonly T[] => layer?.get(key) ?? [];
    for (const alias of marked) this.aliasNames.add(variableKey(alias.name));
    const aliased = this.aliased([...own(this.aliases), ...marked]);
    const fromEnvironments = Array.from({ length: this.dotenvFiles.length + 1 }, (_, index) => [
      aliased[index] ?? [],
      own(this.prefixed[index]),
    ]);
    return [...this.secrets.map(own), ...fromEnvironments.flat(), ...this.argv.map(own)].filter(
      (layer) => layer.length > 0,
    );
  }

  readSecret(file: string, keys: Keys, origin: Origin): string {
    this.opened?.add(file);
    const text = readSecretText(file, this.options, keys, origin);
    this.read.set(file, text !== '');
    return text;
  }

  /** A layer for each environment. */
  private aliased(aliases: readonly Alias[]): VariableLayer[] {
    const cwd = this.options.env?.cwd ?? '';
    return aliases.length === 0
      ? []
      : this.environments.map((each) => aliasedVariables(each, aliases, this.aliasNames, cwd));
  }
}

/** Those of the option, and those that marks make. */
export function allAliases({ env, schemas }: Pick<VariableOptions, 'env' | 'schemas'>): Alias[] {
  return [...(env?.aliases ?? []), ...aliasesOfMarks(schemas.allMarked)];
}

function bySection<T extends Pick<Variable, 'keys' | 'literally'>>(items: readonly T[]): BySection<T> {
  return groupBy(items, ({ keys, literally }) => [keys, literally?.keys ?? keys].map(([name = '']) => looseName(name)));
}
