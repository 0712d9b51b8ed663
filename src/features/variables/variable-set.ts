import {
  groupBy,
  type Keys,
  looseName,
  type Origin,
  type OtherFiles,
  type SecretMark,
  type Settings,
  strongestMark,
} from '#core';
import type { Choices } from '#features/schema';
import type { DotenvFile } from '#features/variables/dotenv';
import { loadDotenv, loadSecrets } from '#on-demand';
import { type EnvEntry, type Environment, readEnvironment, variableNameOf } from '../../common/environment.js';
import { readSecretText } from '../../common/read-secret-file.js';
import { isSecretName } from '../../common/secret-name.js';
import { markApplies } from '../../common/shapes.js';
import { EnvironmentLayer } from './environment-layer.js';
import type { NameTable } from './name-table.js';
import type { VariableInputs } from './pass-variables.js';
import { secretVariables } from './secret-files.js';
import type { Variable, VariableLayer } from './variable.js';

type BySection = ReadonlyMap<string, readonly Variable[]>;

/** The variables that are meant for one section, lowest first. */
export interface SectionVariables {
  /** For each source, the layers that are merged directly after it. */
  readonly ofSources: readonly VariableLayer[][];
  readonly others: readonly VariableLayer[];
}

/** Every variable that is switched on, as it is at one moment. */
export class VariableSet {
  readonly dotenvFiles: readonly DotenvFile[];
  /** The environments of the sources, the dotenv files and the process, from lowest to highest precedence. */
  readonly environments: readonly EnvironmentLayer[];
  /** Each secret file and dotenv file that has been read. */
  readonly read: OtherFiles = new Map();
  private readonly secrets: readonly BySection[];
  private readonly argv: readonly BySection[];
  private merged: Map<string, EnvEntry> | undefined;
  private readonly secrecies = new Map<EnvEntry, SecretMark>();

  /** `opened` collects the secret files that are asked for, so that they can be watched. */
  constructor(
    private readonly options: Settings,
    private readonly inputs: VariableInputs,
    readonly table: NameTable,
    private readonly ofSources: readonly Environment[],
    private readonly opened: Set<string>,
  ) {
    const { secretsDirs, env, argv } = inputs;
    const own = readEnvironment(env?.source);
    this.dotenvFiles = env?.files.length ? loadDotenv().readDotenvFiles(env, options, ofSources, own) : [];
    for (const { file, isEmpty } of this.dotenvFiles) this.read.set(file, !isEmpty);
    this.environments = [...ofSources, ...this.dotenvFiles.map(({ variables }) => variables), own].map(
      (entries) => new EnvironmentLayer(entries, table, env, (entry) => this.secrecyOf(entry)),
    );
    this.secrets = secretsDirs.map((directory) => bySection(secretVariables(options.fs, directory)));
    this.argv = argv.map(bySection);
  }

  /** What `${NAME}` stands for. */
  get environment(): Environment {
    if (this.merged) return this.merged;
    const merged = (this.merged = new Map<string, EnvEntry>());
    for (const [name, entry] of this.environments.flatMap(({ entries }) => [...entries]))
      if (entry.text !== '' || this.inputs.env?.empty !== 'unset' || !merged.has(name)) merged.set(name, entry);
    return merged;
  }

  /** Each variable that is set, with the aliases of the option but not those of marks, which always have their key. */
  list(): Variable[] {
    const fromEnvironments = this.environments.flatMap((layer) => [
      ...layer.prefixedNames().flatMap((each) => layer.variablesOf(each)),
      ...layer.aliased(this.inputs.env?.aliases ?? [], () => false),
    ]);
    const all = (layers: readonly BySection[]): Variable[] => layers.flatMap((layer) => [...layer.values()].flat());
    return [...all(this.secrets), ...fromEnvironments, ...all(this.argv)];
  }

  /** A variable with the prefix is the more specific, and beats an alias. */
  layersFor(name: string, choices: Choices): SectionVariables {
    const aliases = this.table.namedIn(name).filter(({ mark }) => markApplies(mark, choices));
    const hasText = (other: string): boolean => this.environments.some((layer) => layer.hasText(other));
    const layers = this.environments.map((layer) => [layer.aliased(aliases, hasText), layer.prefixed(name)]);
    const own = (layer: BySection): VariableLayer => layer.get(looseName(name)) ?? [];
    const count = this.ofSources.length;
    return {
      ofSources: layers.slice(0, count),
      others: [...this.secrets.map(own), ...layers.slice(count).flat(), ...this.argv.map(own)],
    };
  }

  readSecret(file: string, keys: Keys, origin: Origin): string {
    this.opened.add(file);
    const text = readSecretText(file, this.options, keys, origin);
    this.read.set(file, text !== '');
    return text;
  }

  /** A value that was made from a secret is secret. */
  secrecyOf(entry: EnvEntry): SecretMark {
    if (entry.isSecret || !entry.madeOf) return entry.isSecret ?? false;
    // The lines that it refers to are handled first, in a loop, so that a long chain needs no deep recursion.
    const pending = [entry];
    for (let top = pending.at(-1); top; top = pending.at(-1)) {
      const parts = top.madeOf ?? [];
      const next = parts.find((part) => part.madeOf && !this.secrecies.has(part));
      if (next) pending.push(next);
      else
        this.secrecies.set(
          pending.pop() as EnvEntry,
          strongestMark(parts.flatMap((part) => [this.secrecies.get(part), this.secrecyOfName(part)])),
        );
    }
    return this.secrecies.get(entry) ?? false;
  }

  private secrecyOfName({ origin, isSecret }: EnvEntry): SecretMark {
    const { table, options } = this;
    const name = variableNameOf(origin) ?? '';
    const rest = table.withoutPrefix(name);
    const targets = [...table.aliasesOf(name), ...(rest === undefined ? [] : table.meaningOf(rest).fits)];
    const setsSecret = targets.some(({ keys }) =>
      loadSecrets().secrecyOfSection(options, String(keys[0])).isSecret(keys, undefined, 'text'),
    );
    return isSecret || setsSecret || (name !== 'PWD' && isSecretName(name) && 'byName');
  }
}

function bySection(variables: readonly Variable[]): BySection {
  return groupBy(variables, ({ keys: [name = ''] }) => looseName(name));
}
