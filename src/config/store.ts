import { attempt, ConfigError, problem, warning } from '../error.js';
import { Catalog } from '../layers/catalog.js';
import { fileLayers } from '../layers/files.js';
import { readOutside } from '../layers/outside.js';
import type { Overrides } from '../layers/runtime.js';
import type { Section } from '../section/section.js';
import type { Sources } from '../section/sources.js';
import { isObject } from '../tree/plain.js';
import { Build, type BuildInput } from './build.js';
import { notFound } from './lookup.js';
import type { Settings } from './settings.js';

/** A config answers this symbol with its store, whichever build of the package made it. */
export const STORE = Symbol.for('yamlfold.store');

/** What a store holds for one section. */
export interface Slot {
  readonly name: string;
  /** The value, while it is up to date. A read looks at nothing else. */
  value: object | undefined;
  sources: Sources | undefined;
  /** The last section that was built. It outlives `clear`, so that unchanged subtrees keep their identity. */
  section: Section | undefined;
}

export function storeOf(config: unknown): Store {
  const store = isObject(config) ? (config as { [STORE]?: Store })[STORE] : undefined;
  if (!store) throw problem('USAGE', 'expected a config, as createConfig returns it');
  return store;
}

/** The state of one config: what is loaded, what is overridden, and what has gone out of date. */
export class Store {
  readonly catalog: Catalog;
  readonly slots = new Map<string, Slot>();
  /** Lowest first. The first is `config.runtime`. */
  overrides: readonly [Overrides, ...Overrides[]] = [{ name: 'config.runtime', values: {} }];
  /** Caches of answers, which any change empties. */
  readonly caches: Map<unknown, unknown>[] = [];

  constructor(readonly settings: Settings) {
    this.catalog = new Catalog(settings);
  }

  requireDirectory(): void {
    if (this.catalog.directories.some((directory) => directory.exists())) return;
    const { directories } = this.settings;
    if (directories.length === 0) throw problem('USAGE', 'the list of directories is empty');
    const issues = directories.map((file) => ({
      message: 'no such directory',
      path: '',
      origin: { kind: 'file', file } as const,
    }));
    throw new ConfigError('DIR_NOT_FOUND', issues);
  }

  has(name: string): boolean {
    return (
      Boolean(this.slots.get(name)?.sources?.files.length) ||
      this.isDeclared(name) ||
      this.catalog.list().sections.has(name)
    );
  }

  private isDeclared(name: string): boolean {
    return this.settings.schemas.has(name) || this.overrides.some(({ values }) => Object.hasOwn(values, name));
  }

  names(): string[] {
    const names = new Set([
      ...this.settings.schemas.keys(),
      ...[...this.slots.values()].filter((slot) => slot.sources?.files.length).map((slot) => slot.name),
      ...this.overrides.flatMap(({ values }) => Object.keys(values)),
      ...this.catalog.list().sections.keys(),
    ]);
    return [...names].sort();
  }

  /** The profiles that have a file, whether or not they are switched on. */
  profiles(): string[] {
    return [...new Set(this.catalog.list().all.flatMap(({ profile }) => profile ?? []))].sort();
  }

  slot(name: string): Slot {
    let slot = this.slots.get(name);
    if (!slot) this.slots.set(name, (slot = { name, value: undefined, sources: undefined, section: undefined }));
    return slot;
  }

  /** The section as it is now, loaded if need be. */
  section(name: string): Section {
    const slot = this.slots.get(name);
    if (slot?.value) return slot.section as Section;
    if (!this.has(name)) throw notFound(this, [name]);
    const build = this.build();
    const section = attempt(() => build.section(name, slot?.section));
    if (section instanceof ConfigError) {
      // Sources that only a reference brought in have never passed their schema, and a failed load caches nothing.
      if (slot?.sources && slot.sources !== slot.section?.sources) this.clear(name);
      throw section;
    }
    this.install(build, [section]);
    return section;
  }

  build(input?: Partial<BuildInput>): Build {
    return new Build({
      settings: this.settings,
      overrides: this.overrides,
      has: (name) => this.has(name),
      names: () => this.names(),
      readFiles: (name) => fileLayers(this.catalog.list().sections.get(name) ?? [], this.settings),
      readOutside: () => readOutside(this.settings),
      remembered: (name) => this.slots.get(name)?.sources,
      ...input,
    });
  }

  install(build: Build, sections: readonly Section[]): void {
    const warnings = sections.flatMap((section) => {
      const { sources, section: before } = this.slot(section.name);
      // A section is built again on every override, and need not repeat itself.
      const said = new Set(
        sources === before?.sources ? before?.warnings.map((issue) => issue.path + issue.message) : [],
      );
      return section.warnings.filter((issue) => !said.has(issue.path + issue.message));
    });
    // First, so that a handler that throws makes the load fail every time and not just once.
    for (const issue of warnings) this.settings.onWarning(warning(issue));
    build.read.forEach((sources, name) => (this.slot(name).sources = sources));
    for (const section of sections) Object.assign(this.slot(section.name), { section, value: section.value });
  }

  /** Has these sections, and those that refer to them, merged again on their next read from the sources in memory. */
  invalidate(names: readonly string[]): void {
    const changed = new Set(names);
    for (const slot of this.slots.values()) {
      const { name, section } = slot;
      if (!changed.has(name) && !section?.refs.some((ref) => changed.has(ref))) continue;
      slot.value = undefined;
      // A section that only overrides made is gone with them, and a file may take its name.
      if (!slot.sources?.files.length && !this.isDeclared(name)) slot.sources = undefined;
    }
    for (const cache of this.caches) cache.clear();
  }

  clear(name?: string): void {
    const names = name === undefined ? [...this.slots.keys()] : [name];
    for (const slot of names.map((each) => this.slots.get(each))) if (slot) slot.sources = undefined;
    this.invalidate(names);
  }
}
