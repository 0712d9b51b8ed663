import type { FileSet } from '../files/file-set.js';
import { inherit } from '../section/inherit.js';
import { Interpolator } from '../section/interpolate.js';
import type { MergedSection } from '../section/merged-section.js';
import { fromFiles, type SectionLayers, stack } from '../section/section-layers.js';
import { finish, type LoadedSection } from '../section/section.js';
import { withVariables } from '../section/with-variables.js';
import type { FetchedSource } from '../sources/source.js';
import { createMeasure } from '../tree/measure.js';
import { withoutResets } from '../tree/merge.js';
import type { VariableSet } from '../variables/variable-set.js';
import { type Overrides, runtimeLayers } from './overrides.js';
import type { Settings } from './settings.js';

export interface PipelineInput {
  readonly settings: Settings;
  readonly overrides: readonly Overrides[];
  readonly has: (name: string) => boolean;
  readonly names: () => readonly string[];
  readonly files: FileSet;
  /** What each source said last. It throws if they have not been fetched. */
  readonly answers: () => readonly (FetchedSource | undefined)[];
  readonly readVariables: () => VariableSet;
  /** Inputs that need not be read again. */
  readonly remembered: (name: string) => SectionLayers | undefined;
}

/** One run of the pipeline. It changes nothing: whoever starts it decides whether to keep what it made. */
export class Pipeline {
  /** The inputs that this run read from outside. */
  readonly read = new Map<string, SectionLayers>();
  private readonly merged = new Map<string, MergedSection>();
  private outside: VariableSet | undefined;
  private names: readonly string[] | undefined;

  constructor(readonly input: PipelineInput) {}

  section(name: string, previous: LoadedSection | undefined): LoadedSection {
    return finish(this.draft(name), previous);
  }

  draft(name: string): MergedSection {
    const { settings, has } = this.input;
    const merged = this.merge(name);
    if (!merged.tree || !settings.interpolate) return merged;

    const find = (other: string): MergedSection | undefined =>
      this.merged.get(other) ?? (has(other) ? this.merge(other) : undefined);
    const interpolator = new Interpolator(find, settings.limits);
    const tree = interpolator.section(name, merged.tree);
    if (tree) createMeasure(settings.limits)(tree, [name]);
    return { ...merged, tree, refs: [...interpolator.refs] };
  }

  inputs(name: string): SectionLayers {
    const { remembered, files, readVariables, names, settings } = this.input;
    const known = this.read.get(name) ?? remembered(name);
    if (known) return known;
    const contributions = this.input.answers().flatMap((answer) => answer?.sections.get(name) ?? []);
    let inputs = fromFiles(name, files);
    const { secretsDirs, env, argv, interpolate, includeRoots } = settings;
    if (secretsDirs.length > 0 || env || argv.length > 0 || interpolate || includeRoots || contributions.length > 0) {
      inputs = withVariables(
        inputs,
        name,
        contributions,
        (this.outside ??= readVariables()),
        () => (this.names ??= names()),
        settings,
      );
    }
    this.read.set(name, inputs);
    return inputs;
  }

  /** The section before its references are expanded. */
  merge(name: string): MergedSection {
    const known = this.merged.get(name);
    if (known) return known;
    const { settings, overrides } = this.input;
    const { limits, schemas, secrets, notSecret } = settings;
    const inputs = this.inputs(name);
    const stacked = stack(name, inputs.tree, runtimeLayers(name, overrides, limits));
    const heirs = stacked && settings.inherit ? inherit(stacked, name, limits) : { tree: stacked, warnings: [] };
    // The parser has counted a file that nothing was added to.
    const isCounted = heirs.tree === inputs.files[0]?.trees[0] && settings.tags.size === 0;
    if (heirs.tree && !isCounted) createMeasure(limits)(heirs.tree, [name]);

    const tree = heirs.tree && withoutResets(heirs.tree);
    const warnings = [...inputs.warnings, ...heirs.warnings];
    const merged = { name, tree, schema: schemas.get(name), secrets, notSecret, inputs, warnings, refs: [] };
    this.merged.set(name, merged);
    return merged;
  }
}
