import {
  mergeLayers,
  type Node,
  oncePerConfig,
  type Pipeline,
  quietly,
  type Settings,
  toPaths,
  type UnitName,
  WHOLE_CONFIG,
} from '#core';
import type { Choices } from '#features/schema';
import { loadSchema } from '#on-demand';
import type { CheckedEnv } from '../../common/environment.js';
import { schemasOf } from '../schema/options.js';
import { answersIn } from '../sources/options.js';
import { argvLayers } from './argv.js';
import { Matcher } from './matcher.js';
import { NameTable } from './name-table.js';
import { envOf, type VariableOptions } from './options.js';
import { VariableSet } from './variable-set.js';
import type { VariableLayer } from './variable.js';

/** Where a config's variables come from. */
export interface VariableInputs {
  readonly env: CheckedEnv | undefined;
  readonly secretsDirs: readonly string[];
  readonly argv: readonly VariableLayer[];
  /** Whether any of these can set a key. */
  readonly isAnyOn: boolean;
}

export const variableInputsOf = oncePerConfig((settings): VariableInputs => {
  const { secretsDir, argv: words = [] }: VariableOptions = settings.options;
  const [env, secretsDirs, argv] = [envOf(settings), toPaths(secretsDir, settings.cwd), argvLayers(words)];
  const hasEnv = env && (env.prefix !== undefined || env.aliases.length > 0 || env.files.length > 0);
  return { env, secretsDirs, argv, isAnyOn: hasEnv || secretsDirs.length > 0 || argv.length > 0 };
});

const ofPasses = new WeakMap<Pipeline, PassVariables>();

export function variablesIn(pipeline: Pipeline): PassVariables {
  if (!ofPasses.has(pipeline)) ofPasses.set(pipeline, new PassVariables(pipeline));
  return ofPasses.get(pipeline) as PassVariables;
}

/** What one pass knows about variables. Each part is made when it is first needed, so the environment is read once. */
export class PassVariables {
  /** The branch that applies in each union that has marks, as far as this pass has chosen. */
  readonly choices = new Map<string, unknown>();
  private readonly chosenFor = new Set<UnitName>();
  private nameTable: NameTable | undefined;
  private variableSet: VariableSet | undefined;
  private keyMatcher: Matcher | undefined;

  constructor(private readonly pipeline: Pipeline) {}

  get set(): VariableSet {
    if (this.variableSet) return this.variableSet;
    const { settings, inventory } = this.pipeline;
    const ofSources = answersIn(this.pipeline).map((source) => source?.environment ?? new Map());
    return (this.variableSet = new VariableSet(
      settings,
      variableInputsOf(settings),
      this.table,
      ofSources,
      inventory.opened,
    ));
  }

  get table(): NameTable {
    return (this.nameTable ??= nameTableOf(this.pipeline, this.pipeline.settings));
  }

  get matcher(): Matcher {
    return (this.keyMatcher ??= new Matcher(this.pipeline.names));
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
export function nameTableOf(pipeline: Pipeline, settings: Settings): NameTable {
  const treeOf = (name: string): Node | undefined => {
    const ofSources = answersIn(pipeline).flatMap((source) => source?.sections.get(name)?.files ?? []);
    const layers = pipeline.filesOf(name);
    return pipeline.runMergeHooks(name, mergeLayers(name, ofSources, layers.tree), layers).tree;
  };
  return new NameTable(
    { env: envOf(settings), schemas: schemasOf(settings) },
    {
      sections: () => pipeline.listNames(),
      // The error of a broken file is reported when its own section loads.
      treeOf: (name) => quietly(() => treeOf(name)),
      mapped: () =>
        (quietly(() => settings.layout?.variables(settings)) ?? []).map(([name, keys]) => ({
          name,
          keys: keys.map(String),
        })),
    },
  );
}
