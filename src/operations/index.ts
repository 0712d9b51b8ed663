// The public functions that work on a config. Each one loads its code when it is first called.
import { atCaller, parsePathOrRoot, type Path, storeOf, type Untyped } from '#core';
import { loadExplain, loadLive, loadOverride, loadSecrets, loadValidate, loadWrite } from '#on-demand';
import type { ExplainOptions, Explanation } from '#operations/explain';
import type { FetchOptions, Watcher, WatchOptions } from '#operations/live';
import type { DumpOptions, EditableFile, WriteOptions } from '#operations/write';
import type { Change } from '../common/diff.js';
import type { AnyConfig, DeepPartial } from '../types/config.js';

/**
 * Loads every section, and throws one error that holds every issue. It also warns about input that has no effect on any
 * section.
 */
export function validate(config: AnyConfig): void {
  atCaller(() => loadValidate().validateStore(storeOf(config)));
}

/** `validate` for the start of a program. It prints the problems to stderr, without a stack, and exits with 1. */
export function validateOrExit(config: AnyConfig): void {
  atCaller(() => loadValidate().validateStoreOrExit(storeOf(config)));
}

/** For each leaf under a path: its value, where that came from, and the values that it overrides. */
export function explain(config: AnyConfig, path: Path = [], options: ExplainOptions = {}): Explanation[] {
  return atCaller(() => loadExplain().explainPath(storeOf(config), path, options));
}

/** A plain copy of the config, or of the value at a path, with `'[redacted]'` for each secret. Use it with a JSON logger. */
export function redacted(config: AnyConfig, path: Path = []): Untyped {
  return atCaller(() => loadSecrets().findRedacted(storeOf(config), parsePathOrRoot(path)));
}

/** Overrides the config with `values` until the returned function is called. Overrides can be undone in any order. */
export function override<In>(
  config: AnyConfig<unknown, In>,
  values: NoInfer<DeepPartial<In>>,
): (() => void) & Disposable {
  return loadOverride().addOverride(storeOf(config), values);
}

/** Overrides the config with `values` only for `action` and for what it awaits. Other code does not see them. */
export function withOverrides<In, Result>(
  config: AnyConfig<unknown, In>,
  values: NoInfer<DeepPartial<In>>,
  action: () => Result,
): Result {
  return loadOverride().runWithOverrides(storeOf(config), values, action);
}

/** Reads the loaded sections again and updates all of them, or throws and changes nothing. Returns what changed. */
export function reload(config: AnyConfig): Change[] {
  return atCaller(() => loadLive().prepareReload(storeOf(config))());
}

/** Fetches all sources at once, then validates and updates the config as `reload` does. Returns what changed in loaded sections. */
export async function fetchSources(config: AnyConfig, options: FetchOptions = {}): Promise<Change[]> {
  return await loadLive().fetchAll(storeOf(config), options);
}

/**
 * Reloads the config when its files have changed and are stable again, or when a source reports a change. It never
 * keeps the process alive.
 */
export async function watch<Out>(config: AnyConfig<Out>, options: WatchOptions = {}): Promise<Watcher<Out>> {
  return await loadLive().watchStore<Out>(storeOf(config), options);
}

/** Changes one file of a section and keeps every other byte. If anything fails, nothing is written. */
export function edit(
  config: AnyConfig,
  name: string,
  change: (file: EditableFile) => void,
  options: WriteOptions = {},
): void {
  atCaller(() => loadWrite().editFile(storeOf(config), name, change, options));
}

/** Writes the values that `config.runtime` holds for a section into one of its files. */
export function save(config: AnyConfig, name: string, options: WriteOptions = {}): void {
  atCaller(() => loadWrite().saveRuntime(storeOf(config), name, options));
}

/** Returns plain data, a config or a section as YAML. Secrets are not redacted. */
export function dump(value: unknown, options: DumpOptions = {}): string {
  return loadWrite().dumpValue(value, options);
}
