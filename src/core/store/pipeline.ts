import { failedIncludes } from '../../features/includes/includes.js';
import { inherit } from '../../features/inheritance/inherit.js';
import { Interpolator } from '../../features/references/interpolate.js';
import { chooseBranches } from '../../features/schema/choose-branches.js';
import type { Choices } from '../../features/schema/marked-keys.js';
import { sectionsOfVariables, topLevelOf } from '../../features/schema/top-level.js';
import { type Answers, isFetched } from '../../features/sources/source.js';
import { adviceOnMissingKey } from '../../features/variables/advice.js';
import { Matcher } from '../../features/variables/matcher.js';
import { nameTableOf } from '../../features/variables/name-table-of.js';
import type { NameTable } from '../../features/variables/name-table.js';
import { readsVariables } from '../../features/variables/switches.js';
import { VariableMerger } from '../../features/variables/variable-merger.js';
import { VariableSet } from '../../features/variables/variable-set.js';
import type { Settings } from '../../setup/settings.js';
import { attempt, combine, ConfigError, quietly, throwAll } from '../errors.js';
import { Catalog } from '../files/catalog.js';
import type { FileLayer } from '../files/config-file.js';
import { FileSet } from '../files/file-set.js';
import { createMeasure } from '../tree/measure.js';
import { mergeNodes, withoutResets } from '../tree/merge.js';
import { childNode, type Node } from '../tree/node.js';
import { UNSET } from '../tree/plain.js';
import type { Inventory } from './inventory.js';
import type { MergedSection } from './merged-section.js';
import { type Overrides, runtimeLayers, topOverride } from './overrides.js';
import { fromFiles, type SectionLayers } from './section.js';
import { type LoadedUnit, type Unit, type UnitName, WHOLE_CONFIG } from './unit.js';

/**
 * One pass from layers to values, for one section or many. It lists each directory and reads the environment once, and
 * whoever starts it decides whether to keep what it made.
 */
export class Pipeline {
  readonly catalog: Catalog;
  readonly files: FileSet;
  /** The layers that this pass has read. */
  readonly read = new Map<string, SectionLayers>();
  private merged = new Map<string, MergedSection>();
  private readonly choices = new Map<string, unknown>();
  private readonly chosen = new Set<UnitName>();
  private readonly inFiles = new Map<string, SectionLayers>();
  private nameTable: NameTable | undefined;
  private variableSet: VariableSet | undefined;
  private known: { readonly names: readonly string[]; readonly set: ReadonlySet<string> } | undefined;
  private matching: Matcher | undefined;

  /** A layer in `parsed` stands in for its file. */
  constructor(
    readonly settings: Settings,
    readonly inventory: Inventory,
    readonly overrides: readonly Overrides[],
    parsed?: ReadonlyMap<string, FileLayer>,
  ) {
    this.catalog = new Catalog(settings, inventory.listings);
    this.files = new FileSet(this.catalog, settings, inventory.opened, inventory.whole, parsed);
  }

  get sources(): Answers {
    return this.inventory.sources(this.files);
  }

  get variables(): VariableSet {
    const { settings, table, sources, inventory } = this;
    if (this.variableSet) return this.variableSet;
    const ofSources = sources.map((source) => source?.environment ?? new Map());
    return (this.variableSet = new VariableSet(settings, table, ofSources, inventory.opened));
  }

  get table(): NameTable {
    return (this.nameTable ??= nameTableOf(this, this.settings));
  }

  get matcher(): Matcher {
    return (this.matching ??= new Matcher(this.names));
  }

  get names(): readonly string[] {
    if (this.known) return this.known.names;
    const { whole } = this.settings.schemas;
    const listed = this.listNames();
    const names = whole
      ? [...listed, ...sectionsOfVariables(whole, listed, () => this.variables, this.inventory.layers)]
      : listed;
    return (this.known = { names, set: new Set(names) }).names;
  }

  get units(): readonly UnitName[] {
    return this.settings.schemas.whole ? [WHOLE_CONFIG] : this.names;
  }

  has(name: string): boolean {
    return this.known?.set.has(name) ?? this.isOverridden(name) ?? this.inventory.has(name, this.files);
  }

  /** Puts the layers that a unit was built from into the inventory. */
  keep({ at, sections }: LoadedUnit): void {
    for (const name of sections.flatMap((section) => [section.name, ...section.refs])) {
      const layers = this.read.get(name);
      // A section that only overrides make goes with them, and a file may then take its name.
      if (layers && (layers.isInFiles || !this.isOverridden(name) || this.inventory.has(name, this.files)))
        this.inventory.layers.set(name, layers);
    }
    if (at.length === 0) this.inventory.cleared = new Set();
  }

  unit(name: UnitName): Unit {
    const rules = this.settings;
    const { whole, sections: schemas } = rules.schemas;
    const adviceFor: Unit['adviceFor'] = (keys, isMapping) =>
      adviceOnMissingKey(this.variables, this.choices, rules, keys, isMapping);
    const shared = { rules, adviceFor, suggestsEmpty: rules.env?.empty === undefined };
    if (name !== WHOLE_CONFIG) {
      const section = this.resolve(name);
      return { at: [name], tree: section.tree, schema: schemas.get(name), sections: [section], ...shared };
    }
    const sections = throwAll(this.names.map((each) => attempt(() => this.resolve(each))));
    return { at: [], tree: topLevelOf(sections), schema: whole, sections, ...shared };
  }

  layersOf(name: string): SectionLayers {
    const { inventory, settings } = this;
    const known = this.read.get(name) ?? inventory.layers.get(name);
    if (known) return known;
    const { sources } = this;
    const inFiles = this.filesOf(name);
    const marked = settings.schemas.markedIn(name);
    // References need the environment, and the text of a `!file` gets its type as a variable's does.
    const needsMerger =
      readsVariables(settings) ||
      isFetched(sources, name) ||
      settings.interpolate ||
      settings.includeRoots ||
      marked.length > 0;
    const withChoices = (choices: Choices): SectionLayers => this.mergerFor(name, inFiles).merge(sources, choices);
    const plain = needsMerger ? withChoices(new Map()) : inFiles;
    const layers = marked.some(({ conditions }) => conditions.length > 0) ? { ...plain, withChoices } : plain;
    this.read.set(name, layers);
    return layers;
  }

  mergerFor(name: string, layers: SectionLayers): VariableMerger {
    return new VariableMerger(name, layers, this.variables, () => this.matcher, this.settings);
  }

  /** The section before its references are expanded. */
  merge(name: string): MergedSection {
    const known = this.merged.get(name);
    if (known) return known;
    const { settings, overrides } = this;
    const { limits, schemas } = settings;
    const layers = this.layersOf(name).withChoices?.(this.choicesFor(name)) ?? this.layersOf(name);
    const stacked = runtimeLayers(name, overrides, limits).reduce<Node | undefined>(
      (lower, upper) => mergeNodes(lower, upper, [name]),
      layers.tree,
    );
    const heirs = stacked && settings.inherit ? inherit(stacked, name, limits) : { tree: stacked, warnings: [] };
    // The parser has counted a file that nothing was added to.
    const [first] = layers.files[0]?.trees ?? [];
    const isCounted = (heirs.tree === first || heirs.tree === childNode(first, name)) && settings.tags.size === 0;
    if (heirs.tree && !isCounted) createMeasure(limits)(heirs.tree, [name]);

    const tree = heirs.tree && withoutResets(heirs.tree);
    const { errors: refused = [], warnings = [] } = layers.variables ?? {};
    const errors = tree && settings.includeRoots ? [...refused, ...failedIncludes(tree)] : refused;
    const merged = {
      name,
      tree,
      schema: schemas.of(name),
      layers,
      errors,
      warnings: [...layers.files.flatMap((layer) => layer.warnings ?? []), ...warnings, ...heirs.warnings],
      refs: [],
    };
    this.merged.set(name, merged);
    return merged;
  }

  /** The sections that exist without a variable. */
  listNames(): string[] {
    const overridden = this.overrides.flatMap(({ values }) => Object.keys(values));
    const all = new Set([...overridden, ...this.inventory.names(this.files)]);
    return [...all].filter((name) => this.isOverridden(name) !== false).sort();
  }

  filesOf(name: string): SectionLayers {
    if (!this.inFiles.has(name))
      this.inFiles.set(name, fromFiles(name, this.files, childNode(this.settings.defaults, name)));
    return this.inFiles.get(name) as SectionLayers;
  }

  /** Which branch applies may depend on any layer, the runtime values included, so each pass chooses again. */
  private choicesFor(section: string): Choices {
    const { schemas } = this.settings;
    const { merged, choices } = this;
    const unit = schemas.whole ? WHOLE_CONFIG : section;
    if (this.chosen.has(unit)) return choices;
    this.chosen.add(unit);
    chooseBranches(schemas.whole ? schemas.allMarked : schemas.markedIn(section), choices, this.names, (name) => {
      // What is merged under one try of a branch must not outlast it.
      this.merged = new Map();
      return quietly(() => this.resolve(name).tree) ?? quietly(() => this.merge(name).tree);
    });
    this.merged = merged;
    return choices;
  }

  /** Whether the overrides make a section, or `unset` it. Undefined if they say nothing of it. */
  private isOverridden(name: string): boolean | undefined {
    const value = topOverride(name, this.overrides);
    return value === undefined ? undefined : value !== UNSET || this.settings.schemas.names.has(name);
  }

  resolve(name: string): MergedSection {
    const { settings } = this;
    const merged = this.merge(name);
    if (!merged.tree || !settings.interpolate) return merged;

    const find = (other: string): MergedSection | undefined => {
      const section = this.merged.get(other) ?? (this.has(other) ? this.merge(other) : undefined);
      if (section && other !== name) throwAll(section.errors);
      return section;
    };
    const interpolator = new Interpolator(find, settings);
    const written = merged.tree;
    const expanded = attempt(() => interpolator.section(name, written));
    if (expanded instanceof ConfigError) throw combine([...merged.errors, expanded]);
    const [{ tree }, errors] = [expanded, [...merged.errors, ...expanded.errors]];
    if (expanded.errors.length > 0 && !settings.keepsGoing) throw combine(errors);
    if (tree) createMeasure(settings.limits)(tree, [name]);
    return { ...merged, tree, errors, refs: [...interpolator.refs], empty: interpolator.empty };
  }
}
