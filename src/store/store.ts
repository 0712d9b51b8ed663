// A config's state lives in one `Store`. Every value is made by a `Pipeline`, which changes nothing, and the store then
// keeps the result or not. So a first read, an override, a reload and a write all follow the same rules.

import { attempt, ConfigError, problem, warning } from '../error.js';
import { Catalog } from '../files/catalog.js';
import { FileSet } from '../files/file-set.js';
import type { SectionLayers } from '../section/section-layers.js';
import type { LoadedSection } from '../section/section.js';
import { fetchedNames, type FetchedSource, isFetched } from '../sources/source.js';
import type { Mapping } from '../tree/plain.js';
import { readVariables } from '../variables/variable-set.js';
import { noSuchSection } from './not-found.js';
import type { Overrides } from './overrides.js';
import { Pipeline, type PipelineInput } from './pipeline.js';
import type { Scope, Scopes } from './scopes.js';
import type { Settings } from './settings.js';

/** What a store holds for one section. */
export interface Slot {
  readonly name: string;
  inputs?: SectionLayers;
  /** The last section that was built. It outlives `clear`, so that unchanged subtrees keep their identity. */
  section?: LoadedSection;
  isUpToDate?: boolean;
  /** The warnings given since it was loaded. A section is built again on every override, and need not repeat them. */
  said?: Set<string>;
}

/** The values of some sections on both sides of a reload or a write. */
export interface Swap {
  readonly before: Mapping;
  readonly after: Mapping;
}

/** The state of one config: what is loaded, what is overridden, and what has gone out of date. */
export class Store {
  readonly catalog: Catalog;
  readonly slots = new Map<string, Slot>();
  readonly runtime: Overrides = { name: 'config.runtime', values: {} };
  /** Lowest first. */
  readonly overrides = new Set([this.runtime]);
  /** Made by the first `withOverrides`. */
  scopes: Scopes | undefined;
  /** Every secret file and included file that a load has tried to read. */
  readonly openedFiles = new Set<string>();
  /** Each watcher, with the sections that it has subscribed to. */
  readonly watchers = new Set<{ names(): string[]; notify(swap: Swap): void }>();
  /** What each source said last, in the order of the option. Undefined until they have been fetched. */
  answers: readonly (FetchedSource | undefined)[] | undefined;
  /** How many fetches have been started. */
  tickets = 0;
  private readonly forgetters = new Set<() => void>();
  private version = 0;
  private fileSet: FileSet | undefined;

  constructor(readonly settings: Settings) {
    this.catalog = new Catalog(settings);
    if (settings.sources.length === 0) this.answers = [];
  }

  get files(): FileSet {
    return (this.fileSet ??= this.freshFiles());
  }

  set files(files: FileSet) {
    this.fileSet = files;
  }

  fetched(): readonly (FetchedSource | undefined)[] {
    if (this.answers) return this.answers;
    throw problem('USAGE', 'the sources have not been fetched; await fetchSources(config) before the first read');
  }

  freshFiles(): FileSet {
    return new FileSet(this.catalog, this.settings, this.openedFiles);
  }

  /** Like `freshFiles`, but a file that has been parsed is not read again. */
  loadedFiles(): FileSet {
    const loaded = [...this.slots.values()].flatMap(({ inputs }) => inputs?.files ?? []);
    const layers = [...loaded, ...(this.files.hasParsed ? this.files.wholeLayers() : [])];
    return new FileSet(
      this.catalog,
      this.settings,
      this.openedFiles,
      new Map(layers.map((each) => [each.file.path, each])),
    );
  }

  /** Tries to load every section. After a failure whole files are read again, but only once all have been tried. */
  attemptAll(): (LoadedSection | ConfigError)[] {
    const names = this.names();
    const { files } = this;
    const results = names.map((name) => {
      this.files = files;
      return attempt(() => this.section(name));
    });
    if (results.some((result) => result instanceof ConfigError)) this.fileSet = undefined;
    return results;
  }

  has(name: string, overrides: readonly Overrides[] = this.visibleOverrides()): boolean {
    const isLoaded = Boolean(this.slots.get(name)?.inputs?.files.length);
    return isLoaded || this.isDeclared(name, overrides) || this.files.has(name) || isFetched(this.fetched(), name);
  }

  isDeclared(name: string, overrides: readonly Overrides[] = [...this.overrides]): boolean {
    return this.settings.schemas.has(name) || overrides.some(({ values }) => Object.hasOwn(values, name));
  }

  names(files = this.files, answers = this.fetched()): string[] {
    const names = new Set([
      ...this.settings.schemas.keys(),
      ...[...this.slots.values()].filter((slot) => slot.inputs?.files.length).map((slot) => slot.name),
      ...this.visibleOverrides().flatMap(({ values }) => Object.keys(values)),
      ...files.names(),
      ...fetchedNames(answers),
    ]);
    return [...names].sort();
  }

  slot(name: string): Slot {
    let slot = this.slots.get(name);
    if (!slot) this.slots.set(name, (slot = { name }));
    return slot;
  }

  /** The section as the caller sees it now, loaded if need be. */
  section(name: string): LoadedSection {
    const scopes = this.scopes?.current() ?? [];
    const scope = scopes.at(-1);
    if (!scope || !this.mayReach(scopes, name)) return this.sharedSection(name);
    // An outer scope that has closed takes its values with it.
    const version = `${this.version} ${scopes.length}`;
    const last = scope.built.get(name);
    if (last?.version === version) return last.section;
    const section = this.load(name, this.visibleOverrides(), last?.section);
    scope.built.set(name, { section, version });
    return section;
  }

  /** The section as code outside every scope sees it. */
  sharedSection(name: string): LoadedSection {
    const known = this.slots.get(name);
    return known?.isUpToDate ? (known.section as LoadedSection) : this.publish(this.load(name, [...this.overrides]));
  }

  publish(section: LoadedSection): LoadedSection {
    Object.assign(this.slot(section.name), { section, isUpToDate: true });
    return section;
  }

  /** Whether a read gives every caller the same, so that its result may be kept. If so, the next change calls `forget`. */
  untilChange(forget: () => void): boolean {
    if (this.scopes?.isAnyOpen) return false;
    this.forgetters.add(forget);
    return true;
  }

  forgetReads(): void {
    this.version++;
    for (const forget of this.forgetters) forget();
    this.forgetters.clear();
  }

  pipeline(input: Partial<PipelineInput> = {}): Pipeline {
    const { settings } = this;
    const { overrides = [...this.overrides] } = input;
    return new Pipeline({
      settings,
      overrides,
      has: (name) => this.has(name, overrides),
      names: () => this.names(),
      files: this.files,
      answers: () => this.fetched(),
      readVariables: () => readVariables(settings, this.openedFiles),
      remembered: (name) => this.slots.get(name)?.inputs,
      ...input,
    });
  }

  /** Gives a pipeline's warnings, and remembers what it read. */
  keep(pipeline: Pipeline, sections: readonly LoadedSection[]): void {
    // First, so that a handler that throws makes the load fail every time and not just once.
    for (const { name, warnings } of sections) {
      for (const issue of warnings) {
        const said = (this.slot(name).said ??= new Set());
        if (!said.has(issue.path + issue.message)) this.settings.onWarning(warning(issue));
        said.add(issue.path + issue.message);
      }
    }
    pipeline.read.forEach((inputs, name) => (this.slot(name).inputs = inputs));
  }

  /** Marks these sections, and those that refer to them, as out of date. Their next read merges the inputs in memory again. */
  invalidate(names: readonly string[]): void {
    const changed = new Set(names);
    for (const slot of this.slots.values()) {
      const { name, section } = slot;
      if (!changed.has(name) && !section?.refs.some((ref) => changed.has(ref))) continue;
      slot.isUpToDate = false;
      // A section that only overrides made is gone with them, and a file may take its name.
      if (!slot.inputs?.files.length && !this.isDeclared(name) && !isFetched(this.answers ?? [], name))
        slot.inputs = undefined;
    }
    this.forgetReads();
  }

  clear(name?: string): void {
    const names = name === undefined ? [...this.slots.keys()] : [name];
    for (const slot of names.map((each) => this.slots.get(each))) if (slot) slot.inputs = slot.said = undefined;
    this.fileSet = undefined;
    this.invalidate(names);
  }

  visibleOverrides(): Overrides[] {
    return [...this.overrides, ...(this.scopes?.current() ?? []).map((scope) => scope.overrides)];
  }

  private load(name: string, overrides: readonly Overrides[], previous?: LoadedSection): LoadedSection {
    if (!this.has(name, overrides)) throw noSuchSection([name], this.names());
    const slot = this.slot(name);
    const pipeline = this.pipeline({ overrides });
    const section = attempt(() => pipeline.section(name, previous ?? slot.section));
    if (section instanceof ConfigError) {
      // Inputs that only a reference brought in have never passed their schema, and a failed load caches nothing.
      if (slot.inputs && slot.inputs !== slot.section?.inputs) this.clear(name);
      this.fileSet = undefined;
      throw section;
    }
    this.keep(pipeline, [section]);
    return section;
  }

  /** What a section refers to is known only once it is built. */
  private mayReach(scopes: readonly Scope[], name: string): boolean {
    const slot = this.slots.get(name);
    if (this.settings.interpolate && !slot?.isUpToDate) return true;
    const names = [name, ...(slot?.section?.refs ?? [])];
    return scopes.some(({ overrides }) => names.some((each) => Object.hasOwn(overrides.values, each)));
  }
}
