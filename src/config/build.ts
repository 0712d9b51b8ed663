import type { Issue } from '../error.js';
import type { FileLayer } from '../layers/files.js';
import type { Outside } from '../layers/outside.js';
import { type Overrides, runtimeLayers } from '../layers/runtime.js';
import { inherit } from '../section/inherit.js';
import { Interpolator, type Referable } from '../section/interpolate.js';
import { Secrecy } from '../section/secrecy.js';
import { type Draft, finish, type Section } from '../section/section.js';
import { type Sources, stack, toSources } from '../section/sources.js';
import { createMeasure } from '../tree/measure.js';
import { withoutResets } from '../tree/merge.js';
import type { Settings } from './settings.js';

export interface BuildInput {
  readonly settings: Settings;
  readonly overrides: readonly Overrides[];
  readonly has: (name: string) => boolean;
  readonly names: () => readonly string[];
  readonly readFiles: (name: string) => readonly FileLayer[];
  readonly readOutside: () => Outside;
  /** Sources that need not be read again. */
  readonly remembered: (name: string) => Sources | undefined;
}

interface Merged extends Referable {
  readonly sources: Sources;
  readonly warnings: readonly Issue[];
}

/** One run of the pipeline. It changes nothing: whoever starts it decides whether to keep what it made. */
export class Build {
  /** The sources that this run read from outside. */
  readonly read = new Map<string, Sources>();
  private readonly merged = new Map<string, Merged>();
  private outside: Outside | undefined;
  private names: readonly string[] | undefined;

  constructor(private readonly input: BuildInput) {}

  section(name: string, previous: Section | undefined): Section {
    return finish(this.draft(name), previous);
  }

  draft(name: string): Draft {
    const { settings, has } = this.input;
    const { limits, secrets } = settings;
    const { tree: merged, schema, sources, warnings, secrecy } = this.merge(name);
    if (!merged || !settings.interpolate) return { name, tree: merged, schema, sources, warnings, secrecy, refs: [] };

    const interpolator = new Interpolator(
      (other) => this.merged.get(other) ?? (has(other) ? this.merge(other) : undefined),
      limits,
    );
    const tree = interpolator.section(name, merged);
    createMeasure(limits)(tree, [name]);
    const refs = [...interpolator.refs];
    return { name, tree, schema, sources, warnings, secrecy: new Secrecy(name, tree, schema, secrets), refs };
  }

  sources(name: string): Sources {
    const { remembered, readFiles, readOutside, names, settings } = this.input;
    const known = this.read.get(name) ?? remembered(name);
    if (known) return known;
    const files = readFiles(name);
    const sources = toSources(name, files, (this.outside ??= readOutside()), () => (this.names ??= names()), settings);
    this.read.set(name, sources);
    return sources;
  }

  /** The section before its references are expanded. */
  merge(name: string): Merged {
    const known = this.merged.get(name);
    if (known) return known;
    const { settings, overrides } = this.input;
    const { limits, schemas, secrets } = settings;
    const sources = this.sources(name);
    const stacked = stack(name, sources.tree, runtimeLayers(name, overrides, limits));
    const heirs = stacked && settings.inherit ? inherit(stacked, name, limits) : { tree: stacked, warnings: [] };
    if (heirs.tree) createMeasure(limits)(heirs.tree, [name]);

    const tree = heirs.tree && withoutResets(heirs.tree);
    const schema = schemas.get(name);
    const warnings = [...sources.warnings, ...heirs.warnings];
    const secrecy = new Secrecy(name, tree, schema, secrets);
    const merged = { tree, schema, sources, warnings, secrecy, variables: sources.variables };
    this.merged.set(name, merged);
    return merged;
  }
}
