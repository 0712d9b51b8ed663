import type { Listing } from '../layers/catalog.js';
import { type Overrides, runtimeLayers } from '../layers/runtime.js';
import { finish, type Section } from '../section/section.js';
import { readSources, type Sources, stack } from '../section/sources.js';
import { createMeasure } from '../tree/measure.js';
import type { Settings } from './settings.js';

export interface BuildInput {
  readonly settings: Settings;
  readonly overrides: readonly Overrides[];
  readonly list: () => Listing;
  /** Sources that need not be read again. */
  readonly remembered: (name: string) => Sources | undefined;
}

/** One run of the pipeline. It changes nothing: whoever starts it decides whether to keep what it made. */
export class Build {
  /** The sources that this run read from outside. */
  readonly read = new Map<string, Sources>();

  constructor(private readonly input: BuildInput) {}

  section(name: string, previous: Section | undefined): Section {
    const { settings, overrides } = this.input;
    const sources = this.sources(name);
    const tree = stack(name, sources.tree, runtimeLayers(name, overrides, settings.limits));
    if (tree) createMeasure(settings.limits)(tree, [name]);
    const files = sources.files.map(({ file }) => file.path);
    return finish({ name, tree, files, warnings: [] }, settings.schemas.get(name), previous);
  }

  private sources(name: string): Sources {
    const known = this.read.get(name) ?? this.input.remembered(name);
    if (known) return known;
    const sources = readSources(name, this.input.list(), this.input.settings);
    this.read.set(name, sources);
    return sources;
  }
}
