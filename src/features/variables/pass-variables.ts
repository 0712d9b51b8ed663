import {
  mergeLayers,
  type Node,
  oncePerPass,
  type Pipeline,
  quietly,
  type Settings,
  type UnitName,
  WHOLE_CONFIG,
} from '#core';
import type { Choices } from '#features/schema';
import { loadSchema } from '#on-demand';
import { renamesIn } from '../renamed/options.js';
import { schemasOf } from '../schema/options.js';
import { answersIn } from '../sources/options.js';
import { environmentsOf, type Inputs, readInputs } from './inputs.js';
import { Matcher } from './matcher.js';
import { NameTable } from './name-table.js';
import { envOf } from './options.js';
import { VariableSet } from './variable-set.js';

export const variablesIn = oncePerPass((pipeline) => new PassVariables(pipeline));

/** What one pass knows about variables. Each part is made when it is first needed, so the environment is read once. */
export class PassVariables {
  /** The branch that applies in each union that has marks, as far as this pass has chosen. */
  readonly choices = new Map<string, unknown>();
  private readonly chosenFor = new Set<UnitName>();
  private nameTable: NameTable | undefined;
  private variableSet: VariableSet | undefined;
  private keyMatcher: Matcher | undefined;
  private readInputs: Inputs | undefined;

  constructor(private readonly pipeline: Pipeline) {}

  get set(): VariableSet {
    const { settings, inventory } = this.pipeline;
    return (this.variableSet ??= new VariableSet(settings, this.inputs, this.table, inventory.opened));
  }

  get inputs(): Inputs {
    return (this.readInputs ??= readInputs(this.pipeline));
  }

  get table(): NameTable {
    return (this.nameTable ??= nameTableOf(this.pipeline, this.pipeline.settings, () => this.inputs));
  }

  get matcher(): Matcher {
    return (this.keyMatcher ??= new Matcher(this.pipeline.names, this.table.otherKeys));
  }

  /** Which branch applies may depend on any layer, the runtime values included, so each pass chooses again. */
  choicesFor(section: string): Choices {
    const { pipeline, choices } = this;
    const schemas = schemasOf(pipeline.settings);
    const unit = schemas.whole ? WHOLE_CONFIG : section;
    if (this.chosenFor.has(unit)) return choices;
    this.chosenFor.add(unit);
    const treeOf = (name: string): Node | undefined =>
      pipeline.dryRun(() => quietly(() => pipeline.resolve(name).tree) ?? quietly(() => pipeline.merge(name).tree));
    loadSchema().chooseBranches(
      schemas.whole ? schemas.allMarked : schemas.markedIn(section),
      choices,
      pipeline.names,
      treeOf,
    );
    return choices;
  }
}

/** Builds the table of variable names for `settings`, from the keys that exist before any variable is merged. */
export function nameTableOf(pipeline: Pipeline, settings: Settings, inputs?: () => Inputs): NameTable {
  const treeOf = (name: string): Node | undefined => {
    const ofSources = answersIn(pipeline).flatMap((source) => source?.sections.get(name)?.files ?? []);
    const layers = pipeline.filesOf(name);
    return pipeline.runMergeHooks(name, mergeLayers(name, ofSources, layers.tree), layers).tree;
  };
  return new NameTable(
    { env: envOf(settings), schemas: schemasOf(settings), renames: renamesIn(settings) },
    {
      sections: () => pipeline.listNames(),
      // The error of a broken file is reported when its own section loads.
      treeOf: (name) => quietly(() => treeOf(name)),
      environments: () => (inputs ? environmentsOf(inputs()) : []),
      paths() {
        const ofSources = answersIn(pipeline).flatMap((source) =>
          [...(source?.sections.values() ?? [])].flatMap(({ variables }) => variables),
        );
        const ofSecrets = inputs?.().secretsDirs.flatMap(({ byPath }) => byPath) ?? [];
        return [...ofSources, ...ofSecrets].map(({ keys, ignoresCase }) =>
          ignoresCase ? keys.map((key) => key.toLowerCase()) : keys,
        );
      },
      mapped: () =>
        (quietly(() => settings.layout?.variables(settings)) ?? []).map(([name, keys]) => ({
          name,
          keys: keys.map(String),
        })),
    },
  );
}
