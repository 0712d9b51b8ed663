// A config's state lives in one `Store`. Its `Inventory` says what has been read. Every value is made by a `Pipeline`, and
// the store then keeps the result or not. So a first read, an override, a reload and a write all follow the same rules.

import { attempt, ConfigError, type Issue, toReports } from '../errors.js';
import type { FileLayer } from '../files/config-file.js';
import type { Settings } from '../settings.js';
import { groupBy } from '../tree/group-by.js';
import { childValue, type Mapping } from '../tree/plain.js';
import { Inventory } from './inventory.js';
import { noSuchSection } from './not-found.js';
import { type OpenScopes, type Overrides, OverrideStack, type Scope } from './overrides.js';
import { Pipeline } from './pipeline.js';
import { type LoadedUnit, refsOf, type UnitName, WHOLE_CONFIG } from './unit.js';
import { validateAndFreeze, withClearableLists } from './validate-and-freeze.js';

/** What a store holds for one unit. */
interface Slot {
  /** The unit that was built last. It is kept after `clear`, so that unchanged subtrees keep their identity. */
  unit?: LoadedUnit | undefined;
  /** What the validator remembers, which stays until the unit is cleared. */
  memory?: unknown;
  /** A `stale` unit is built again from the layers in memory, and an `unread` one from the disk. */
  state: 'unread' | 'stale' | 'current';
  /** The warnings reported since it was read. A unit is built again on every override, and should not repeat them. */
  readonly reportedWarnings: Set<string>;
}

/** The values of some sections before and after a reload or a write. */
export interface Swap {
  readonly before: Mapping;
  readonly after: Mapping;
}

export class Store {
  inventory = new Inventory();
  readonly slots = new Map<UnitName, Slot>();
  readonly runtime: Overrides = { name: 'config.runtime', values: {} };
  /** Lowest first. */
  readonly overrides = new Set([this.runtime]);
  /** Made by the first `withOverrides`. */
  scopes: OpenScopes | undefined;
  /** Each watcher, with the sections that it has subscribed to. */
  readonly watchers = new Set<{ names(): string[]; notify(swap: Swap): void }>();

  private readonly cacheClearers = new Set<() => void>();
  /** A warning about a file as a whole comes with each section of that file, but should be reported only once. */
  private readonly reportedFileWarnings = new WeakSet<Issue>();
  private version = 0;
  private builtStack: OverrideStack | undefined;

  constructor(readonly settings: Settings) {}

  unitOf(section: string): UnitName {
    return this.settings.validator?.isForWholeConfig ? WHOLE_CONFIG : section;
  }

  /** `overrides` in the form that a pass takes. After a change to them, call `invalidate`. */
  get stack(): OverrideStack {
    return (this.builtStack ??= [...this.overrides].reduce((stack, layer) => stack.with(layer), new OverrideStack()));
  }

  addOverride(layer: Overrides): void {
    const { stack } = this;
    this.overrides.add(layer);
    this.invalidate(Object.keys(layer.values));
    this.builtStack = stack.with(layer);
  }

  removeOverride(layer: Overrides): void {
    const { builtStack } = this;
    if (!this.overrides.delete(layer)) return;
    this.invalidate(Object.keys(layer.values));
    if (builtStack?.top === layer) this.builtStack = builtStack.below;
  }

  /** A pass as code outside every scope sees it. */
  pipeline(inventory = this.inventory, parsed?: ReadonlyMap<string, FileLayer>): Pipeline {
    return new Pipeline(this.settings, inventory, this.stack, parsed);
  }

  /** A pass with the overrides that the caller sees, those of its scopes included. */
  visiblePipeline(): Pipeline {
    const stack = (this.scopes?.current() ?? []).reduce((below, scope) => below.with(scope.overrides), this.stack);
    return new Pipeline(this.settings, this.inventory, stack);
  }

  /** Builds a unit without storing it. Every part that has not changed since `previous` stays the same object. */
  build(name: UnitName, pipeline: Pipeline, previous = this.slots.get(name)?.unit): LoadedUnit {
    const unit = validateAndFreeze(pipeline.unit(name), previous, this.slots.get(name)?.memory);
    return withClearableLists(unit, (section) => this.clear(section));
  }

  /**
   * The unit as the caller sees it now, loaded if necessary. A caller that loads many units passes one pipeline for all
   * of them.
   */
  unit(name: UnitName, pipeline?: Pipeline): LoadedUnit {
    const scopes = this.scopes?.current() ?? [];
    const scope = scopes.at(-1);
    if (!scope || !this.mayBeOverriddenIn(scopes, name)) return this.sharedUnit(name, scope ? undefined : pipeline);
    // The number of scopes is part of the version, because an outer scope's values no longer apply once it has closed.
    const version = `${this.version} ${scopes.length}`;
    const last = scope.built.get(name);
    if (last?.version === version) return last.unit;
    const unit = this.load(name, pipeline ?? this.visiblePipeline(), last?.unit);
    this.slot(name).memory ??= unit.memory;
    scope.built.set(name, { unit, version });
    return unit;
  }

  /** The unit as code outside every scope sees it. */
  sharedUnit(name: UnitName, pipeline?: Pipeline): LoadedUnit {
    const slot = this.slots.get(name);
    if (slot?.state === 'current') return slot.unit as LoadedUnit;
    const unit = this.load(name, pipeline ?? this.pipeline());
    this.keep(name, unit);
    return unit;
  }

  /**
   * Replaces the store's inventory with the pipeline's, and stores the units that were built from it. An undefined unit
   * no longer exists.
   */
  swap(pipeline: Pipeline, units: ReadonlyMap<UnitName, LoadedUnit | undefined>): void {
    // Warnings come first, so that nothing has changed if `onWarning` throws.
    units.forEach((unit, name) => this.warn(name, unit?.warnings ?? []));
    const [old, next] = [this.inventory, pipeline.inventory];
    units.forEach((unit) => unit && pipeline.keep(unit));
    this.inventory = next;
    this.invalidate([...old.layers.keys()].filter((name) => old.layers.get(name) !== next.layers.get(name)));
    units.forEach((unit, name) =>
      unit ? this.keep(name, unit) : this.slots.set(name, { state: 'unread', reportedWarnings: new Set() }),
    );
  }

  /** Marks these sections, and those that refer to them, as out of date. Their next read merges the layers in memory again. */
  invalidate(names: readonly string[]): void {
    const { inventory } = this;
    const changed = new Set<UnitName>(names);
    this.builtStack = undefined;
    for (const [name, slot] of this.slots) {
      const isAffected =
        name === WHOLE_CONFIG || changed.has(name) || refsOf(slot.unit).some((ref) => changed.has(ref));
      if (isAffected && slot.state === 'current') slot.state = 'stale';
    }
    for (const name of names) {
      const slot = this.slots.get(name);
      if (slot && !inventory.layers.has(name)) slot.state = 'unread';
    }
    this.forgetReads();
  }

  clear(name?: string): void {
    const { inventory, slots } = this;
    const whole = slots.get(WHOLE_CONFIG);
    // A section that only a schema transform creates may depend on any other section, so everything is cleared.
    const isFromTransform =
      name !== undefined &&
      childValue(whole?.unit?.value, name) !== undefined &&
      !whole?.unit?.sections.some((each) => each.name === name);
    if (isFromTransform) return this.clear();
    const names =
      name === undefined
        ? [...inventory.layers.keys(), ...slots.keys()].filter((each) => each !== WHOLE_CONFIG)
        : [name];
    inventory.forget(name);
    for (const slot of name === undefined ? slots.values() : [this.slot(this.unitOf(name))]) {
      slot.reportedWarnings.clear();
      const keepsOthers = whole?.memory !== undefined && name !== undefined;
      slot.memory = keepsOthers ? this.settings.validator?.forget(whole.memory, name) : undefined;
    }
    this.invalidate(names);
  }

  /**
   * Whether the result of a read may be cached, which needs every caller to see the same values. If so, the next change
   * calls `forget`.
   */
  cacheUntilChange(forget: () => void): boolean {
    if (this.scopes?.isAnyOpen) return false;
    this.cacheClearers.add(forget);
    return true;
  }

  forgetReads(): void {
    this.version++;
    for (const forget of this.cacheClearers) forget();
    this.cacheClearers.clear();
  }

  private slot(name: UnitName): Slot {
    if (!this.slots.has(name)) this.slots.set(name, { state: 'unread', reportedWarnings: new Set() });
    return this.slots.get(name) as Slot;
  }

  private keep(name: UnitName, unit: LoadedUnit): void {
    Object.assign(this.slot(name), { unit, memory: unit.memory, state: 'current' });
  }

  private load(name: UnitName, pipeline: Pipeline, previous?: LoadedUnit): LoadedUnit {
    if (name !== WHOLE_CONFIG && !pipeline.has(name)) throw noSuchSection([name], pipeline.names);
    const slot = this.slot(name);
    const unit = attempt(() => this.build(name, pipeline, previous));
    if (unit instanceof ConfigError) {
      const wasRead = name === WHOLE_CONFIG ? this.inventory.cleared?.size === 0 : slot.state !== 'unread';
      // A failed load caches nothing. But if a wrong override caused the failure, the layers in memory are kept.
      if (!wasRead && !unit.issues.some(({ origin }) => origin?.kind === 'runtime')) this.readAgain(name);
      throw unit;
    }
    // Warnings come first, so that an `onWarning` that throws makes the load fail every time and not just once.
    this.warn(name, unit.warnings);
    pipeline.keep(unit);
    return unit;
  }

  /**
   * Makes the next load read from the disk, because the user may fix a file after an error. If a whole file is broken
   * by then, the sections in use keep its old content.
   */
  private readAgain(name: UnitName): void {
    const { layers, whole, cleared } = this.inventory;
    // These layers are there only because a reference brought them in.
    if (name !== WHOLE_CONFIG && layers.delete(name)) this.invalidate([name]);
    Object.assign(whole, { isDue: true, layers: layers.size > 0 && !cleared ? whole.layers : undefined });
  }

  private warn(name: UnitName, issues: readonly Issue[]): void {
    if (issues.length === 0) return;
    const { reportedWarnings } = this.slot(name);
    // Of two warnings with one key and message, only the first is given, unless they are about different inputs.
    const idOf = ({ path, message, origin }: Issue): string =>
      [path, message, ...(origin?.kind === 'runtime' ? [] : [origin?.file, origin?.name, origin?.variable])].join('\0');
    const isNew = (issue: Issue): boolean =>
      !reportedWarnings.has(idOf(issue)) && !this.reportedFileWarnings.has(issue);
    const fresh = [...groupBy(issues.filter(isNew), idOf).values()].map(([first]) => first as Issue);
    for (const report of toReports(fresh, 'ConfigWarning')) this.settings.onWarning(report);
    for (const issue of issues) {
      if (issue.path === '') this.reportedFileWarnings.add(issue);
      reportedWarnings.add(idOf(issue));
    }
  }

  /** What a section refers to is known only once it is built. */
  private mayBeOverriddenIn(scopes: readonly Scope[], name: UnitName): boolean {
    const slot = this.slots.get(name);
    const mayReferToOthers = this.settings.features.some((feature) => 'resolve' in feature);
    if (name === WHOLE_CONFIG || (mayReferToOthers && slot?.state !== 'current')) return true;
    const names = [name, ...refsOf(slot?.unit)];
    return scopes.some(({ overrides }) => names.some((each) => Object.hasOwn(overrides.values, each)));
  }
}
