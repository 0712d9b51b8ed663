import { groupBy, type Settings } from '#core';
import type { Choices } from '#features/schema';
import { loadDotenv } from '#on-demand';
import { type Alias, type EnvEntry, variableKey, withFileForm } from '../../common/environment.js';
import { squeezed, squeezedPath } from '../../common/name-words.js';
import { markApplies } from '../../common/shapes.js';
import { runSteps, type Steps } from '../../common/steps.js';
import { EnvironmentLayer } from './environment-layer.js';
import { environmentsOf, type Inputs, type VariableSettings, variableSettingsOf } from './inputs.js';
import type { NameTable } from './name-table.js';
import { NamedValues } from './named-values.js';
import { Outcomes } from './outcomes.js';
import { inputNameOf, type Variable, type VariableLayer } from './variable.js';

type BySection = ReadonlyMap<string, readonly Variable[]>;

/** The variables that are meant for one section, lowest first. */
export interface SectionVariables {
  /** Those that another name of the same key goes before. They lie directly over the files. */
  readonly outranked: readonly VariableLayer[];
  /** For each source, the layers that are merged directly after it. */
  readonly ofSources: readonly VariableLayer[][];
  readonly others: readonly VariableLayer[];
}

/** Every variable that is switched on, as it is at one moment. */
export class VariableSet {
  /** Those of the sources, the secret directories, the dotenv files and the process, lowest first. */
  readonly environments: readonly EnvironmentLayer[];
  readonly values: NamedValues;
  /** Why a name did not become a variable. What becomes of a variable is recorded with its section. */
  readonly outcomes = new Outcomes();
  private readonly options: VariableSettings;
  private readonly secrets: readonly BySection[];
  private readonly argv: readonly BySection[];

  /** `opened` collects the secret files that are asked for, so that they can be watched. */
  constructor(
    settings: Settings,
    readonly inputs: Inputs,
    readonly table: NameTable,
    opened: Set<string>,
  ) {
    const { env, argv } = (this.options = variableSettingsOf(settings));
    const values = (this.values = new NamedValues(settings, table, opened));
    for (const { file, isEmpty } of inputs.dotenvFiles) values.read.set(file, !isEmpty);
    const written = environmentsOf(inputs);
    const expands = env?.expand && env.files.length > 0;
    const expanded = expands ? loadDotenv().expandEnvironments(written, values, settings.limits) : written;
    this.environments = expanded.map(
      (entries) => new EnvironmentLayer(entries, { table, env, values, outcomes: this.outcomes }),
    );
    this.secrets = inputs.secretsDirs.map(({ byPath }) => bySection(byPath));
    this.argv = argv.map(bySection);
  }

  /** What `${NAME}` stands for. */
  lookUp(name: string): EnvEntry | undefined {
    const { environments, values } = this;
    const entryAt = (position: number, key: string): EnvEntry | undefined => environments[position]?.entries.get(key);
    return runSteps(values.find(name, environments.length, entryAt, alreadyExpanded));
  }

  /** Every name that is set, for suggestions. */
  names(): Set<string> {
    return new Set(
      this.environments.flatMap(({ entries }) => [...entries].flatMap(([name, { file }]) => (file ? [] : name))),
    );
  }

  /** Each variable that is set, with those that have one of these names of their own. */
  list(aliases = this.options.env?.aliases ?? []): Variable[] {
    const fromEnvironments = this.environments.flatMap((layer) => [
      ...layer.allDerived(),
      ...layer.aliased(aliases, () => false),
    ]);
    const all = (layers: readonly BySection[]): Variable[] => layers.flatMap((layer) => [...layer.values()].flat());
    return [...all(this.secrets), ...fromEnvironments, ...all(this.argv)];
  }

  /** Within one environment, a name with the prefix is the more specific, and beats an alias. */
  layersFor(name: string, choices: Choices): SectionVariables {
    const aliases = this.table.namedIn(name).filter(({ mark }) => markApplies(mark, choices));
    const hasText = (other: string): boolean => this.environments.some((layer) => layer.hasText(other));
    const named = this.environments.map((layer) => layer.aliased(aliases, hasText));
    const found = this.environments.map((layer) => layer.derivedFor(name));
    const derived = this.options.env?.prefix === '' ? belowOwnNames(found, named, aliases) : found;
    const layers = named.map((each, index) => [each, derived[index]?.filter(({ isOutranked }) => !isOutranked) ?? []]);

    const own = (layer: BySection): VariableLayer => layer.get(squeezed(name)) ?? [];
    const ofSources = layers.splice(0, this.inputs.ofSources.length);
    const ofSecrets = this.secrets.flatMap((byPath) => [own(byPath), ...(layers.shift() ?? [])]);
    return {
      outranked: derived.map((layer) => layer.filter(({ isOutranked }) => isOutranked)),
      ofSources,
      others: [...ofSecrets, ...layers.flat(), ...this.argv.map(own)],
    };
  }
}

/**
 * With no prefix, the name that follows a key's path may be another program's, as `USER` is. So a name that the user chose
 * for that key goes first, in whichever environment it is set.
 */
function belowOwnNames(
  derived: readonly VariableLayer[],
  named: readonly VariableLayer[],
  aliases: readonly Alias[],
): VariableLayer[] {
  const isSet = ({ content, isServiceLink }: Variable): boolean => content !== '' && !isServiceLink;
  const setByName = new Set(
    named
      .flat()
      .filter(isSet)
      .map(({ keys }) => squeezedPath(keys)),
  );
  const ownNames = new Set(
    aliases.flatMap(({ name, keys }) => withFileForm(name).map((form) => `${form} ${squeezedPath(keys)}`)),
  );
  return derived.map((layer) =>
    layer.flatMap((variable) => {
      const path = squeezedPath(variable.keys);
      // A name that is also the key's own is read as that, in the order of its mark.
      if (ownNames.has(`${variableKey(inputNameOf(variable.origin))} ${path}`)) return [];
      return setByName.has(path) ? { ...variable, isOutranked: true } : variable;
    }),
  );
}

// eslint-disable-next-line require-yield -- It has the form that `NamedValues.find` takes.
function* alreadyExpanded(entry: EnvEntry): Steps<EnvEntry> {
  return entry;
}

function bySection(variables: readonly Variable[]): BySection {
  return groupBy(variables, ({ keys: [name = ''] }) => squeezed(name));
}
