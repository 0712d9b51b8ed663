import { attempt, throwAll } from '../errors.js';
import type { SuppliedSection } from '../feature.js';
import { Catalog } from '../files/catalog.js';
import type { FileLayer } from '../files/config-file.js';
import { FileSet } from '../files/file-set.js';
import type { Settings } from '../settings.js';
import { createMeasure } from '../tree/measure.js';
import { withoutResets } from '../tree/merge.js';
import { childNode, type Node } from '../tree/node.js';
import { UNSET } from '../tree/plain.js';
import type { Inventory } from './inventory.js';
import { OverrideStack } from './overrides.js';
import { layersFromFiles, type MergedSection, type SectionLayers } from './section.js';
import { type LoadedUnit, type Unit, type UnitName, WHOLE_CONFIG } from './unit.js';

/**
 * One pass from files to merged sections: `layersOf`, then `merge`, then `resolve`. Each step calls the features' hooks.
 * A pass lists each directory once, and whoever starts it decides whether to keep what it made.
 */
export class Pipeline {
  readonly catalog: Catalog;
  readonly files: FileSet;
  /** The layers that this pass has read. */
  readonly read = new Map<string, SectionLayers>();
  /** What features have worked out in this pass. See `oncePerPass`. */
  readonly results = new Map<unknown, unknown>();
  private readonly inFiles = new Map<string, SectionLayers>();
  private merged = new Map<string, MergedSection>();
  private known: { readonly names: readonly string[]; readonly set: ReadonlySet<string> } | undefined;

  /** A file that is in `parsed` is not read again. */
  constructor(
    readonly settings: Settings,
    readonly inventory: Inventory,
    readonly overrides = new OverrideStack(),
    parsed?: ReadonlyMap<string, FileLayer>,
  ) {
    this.catalog = new Catalog(settings, inventory.listings);
    this.files = new FileSet(this.catalog, settings, inventory.opened, inventory.whole, parsed);
  }

  /** The input for one validation: a section, or the whole config. */
  unit(name: UnitName): Unit {
    if (name !== WHOLE_CONFIG) {
      const section = this.resolve(name);
      return { at: [name], tree: section.tree, sections: [section], pipeline: this };
    }
    const sections = throwAll(this.names.map((each) => attempt(() => this.resolve(each))));
    return { at: [], tree: this.settings.validator?.join(sections), sections, pipeline: this };
  }

  /** The section as the validator gets it. */
  resolve(name: string): MergedSection {
    const { features } = this.settings;
    return features.reduce((section, feature) => feature.resolve?.(this, section) ?? section, this.merge(name));
  }

  /** The section's layers with the runtime values over them. */
  merge(name: string): MergedSection {
    const known = this.merged.get(name);
    if (known) return known;
    const { limits } = this.settings;
    const read = this.layersOf(name);
    const layers = read.inPass?.(this) ?? read;
    const stacked = this.overrides.mergeOver(layers.tree, name, limits);
    const { tree, ...section } = this.runMergeHooks(name, stacked, layers);
    if (tree && !isOneParsedFile(tree, name, layers)) createMeasure(limits)(tree, [name]);
    const merged = { ...section, tree: tree && withoutResets(tree) };
    this.merged.set(name, merged);
    return merged;
  }

  /** The section's files, with the layers that the features add over them. */
  layersOf(name: string): SectionLayers {
    const known = this.read.get(name) ?? this.inventory.layers.get(name);
    if (known) return known;
    this.requireReady();
    const { features } = this.settings;
    const layers = features.reduce((all, feature) => feature.read?.(this, name, all) ?? all, this.filesOf(name));
    this.read.set(name, layers);
    return layers;
  }

  /** What the files and `defaults` alone say about a section. */
  filesOf(name: string): SectionLayers {
    if (!this.inFiles.has(name)) {
      const { features, defaults } = this.settings;
      const files = features.reduce(
        (all, feature) => feature.files?.(this, name, all) ?? all,
        this.files.layersOf(name),
      );
      this.inFiles.set(name, layersFromFiles(name, files, this.files, childNode(defaults, name)));
    }
    return this.inFiles.get(name) as SectionLayers;
  }

  /** It also accepts a tree that has only some of its layers so far, to find out which keys it will have. */
  runMergeHooks(name: string, tree: Node | undefined, layers: SectionLayers): MergedSection {
    const first: MergedSection = { name, tree, layers, refs: [], errors: layers.errors, warnings: layers.warnings };
    return this.settings.features.reduce((section, feature) => feature.merge?.(this, section) ?? section, first);
  }

  /**
   * Runs an action that merges sections as a dry run. It starts with an empty cache of merged sections, and its merges
   * are discarded.
   */
  dryRun<T>(action: () => T): T {
    const { merged } = this;
    this.merged = new Map();
    try {
      return action();
    } finally {
      this.merged = merged;
    }
  }

  /** Puts the layers that a unit was built from into the inventory. */
  keep({ at, sections }: LoadedUnit): void {
    for (const name of sections.flatMap((section) => [section.name, ...section.refs])) {
      const layers = this.read.get(name);
      // The layers of a section that exists only through overrides are not kept. It disappears when they are removed,
      // and a file may then define a section with that name.
      if (layers && (layers.isInFiles || !this.isOverridden(name) || this.existsWithoutOverrides(name)))
        this.inventory.layers.set(name, layers);
    }
    if (at.length === 0) this.inventory.cleared = new Set();
  }

  get units(): readonly UnitName[] {
    return this.settings.validator?.isForWholeConfig ? [WHOLE_CONFIG] : this.names;
  }

  /** The names of all sections. */
  get names(): readonly string[] {
    if (this.known) return this.known.names;
    const listed = this.listNames();
    const names = listed.concat(this.settings.features.flatMap((feature) => feature.names?.(this, listed) ?? []));
    return (this.known = { names, set: new Set(names) }).names;
  }

  /** The same without those that the `names` hooks add. */
  listNames(): string[] {
    const { settings, inventory, overrides, files } = this;
    const all = new Set([
      ...overrides.names,
      ...settings.declared(),
      ...inventory.namesInFiles(files),
      ...settings.features.flatMap((feature) => [...(feature.sections?.(this).keys() ?? [])]),
    ]);
    return [...all].filter((name) => this.isOverridden(name) ?? !this.isHidden(name)).sort();
  }

  has(name: string): boolean {
    return this.known?.set.has(name) ?? this.isOverridden(name) ?? this.existsWithoutOverrides(name);
  }

  /** What each feature that has data for this section says about it. */
  suppliersOf(name: string): SuppliedSection[] {
    return this.settings.features.flatMap((feature) => feature.sections?.(this).get(name) ?? []);
  }

  /** False until every feature has fetched what it needs. */
  get isReady(): boolean {
    return !this.settings.features.some((feature) => feature.whyNotReady?.(this.inventory));
  }

  requireReady(): void {
    throwAll(this.settings.features.map((feature) => feature.whyNotReady?.(this.inventory)));
  }

  private existsWithoutOverrides(name: string): boolean {
    const { settings, inventory, files } = this;
    const exists =
      settings.declared().has(name) || inventory.isInFiles(name, files) || this.suppliersOf(name).length > 0;
    return exists && !this.isHidden(name);
  }

  private isHidden(name: string): boolean {
    return this.settings.features.some((feature) => feature.hides?.(this, name));
  }

  /** True if the overrides make a section, false if they `unset` it, and undefined if they say nothing about it. */
  private isOverridden(name: string): boolean | undefined {
    const value = this.overrides.valueOf(name);
    return value === undefined ? undefined : value !== UNSET || this.settings.validator?.names.has(name) === true;
  }
}

/** Wraps a function so that it runs once in each pass. The pass holds the result. */
export function oncePerPass<T>(compute: (pipeline: Pipeline) => T): (pipeline: Pipeline) => T {
  return (pipeline) => {
    if (!pipeline.results.has(compute)) pipeline.results.set(compute, compute(pipeline));
    return pipeline.results.get(compute) as T;
  };
}

/** The parser has already checked such a tree against the limits. */
function isOneParsedFile(tree: Node, name: string, { files: [lowest] }: SectionLayers): boolean {
  const parsed = lowest?.isAsParsed ? lowest.trees[0] : undefined;
  return tree === parsed || tree === childNode(parsed, name);
}
