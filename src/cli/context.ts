import { resolve } from 'node:path';
import { Disk } from '../disk/disk.js';
import { exists } from '../disk/file-system.js';
import { ConfigError, type Issue, type Origin, problem, quietly, warning } from '../error.js';
import { unusedProfiles } from '../lint/files.js';
import { fetchAll } from '../live/fetch-sources.js';
import type { Settings } from '../store/settings.js';
import { storeOf } from '../store/store-of.js';
import { Store } from '../store/store.js';
import { type CommonFlags, settingsFrom } from './flags.js';
import { looksLikeNodeConfig } from './node-config-hint.js';
import { Output, type Streams } from './terminal.js';

/** What a command works with. */
export class Context {
  readonly out: Output;
  readonly err: Output;
  private source: Store | undefined;
  private readonly said = new Set<string>();

  constructor(
    readonly streams: Streams,
    readonly flags: CommonFlags,
  ) {
    this.out = new Output(streams.stdout, streams.env);
    this.err = new Output(streams.stderr, streams.env);
  }

  /** The application's options, or none, with the flags over them. */
  async settings(): Promise<Settings> {
    if (this.flags.config !== undefined) this.source ??= await importConfig(resolve(this.flags.config));
    return settingsFrom(this.flags, this.source?.settings);
  }

  /** A new config with those settings, and `changes` over them. */
  async open(changes: Partial<Settings> = {}): Promise<Store> {
    const onWarning: Settings['onWarning'] = ({ issues }) => this.warn(issues);
    const store = new Store({ ...(await this.settings()), onWarning, ...changes });
    for (const layer of this.source?.overrides ?? []) store.overrides.add(layer);
    store.pipeline().catalog.requireLocation();
    if (!store.inventory.answers) await fetchAll(store);
    const { layout } = store.settings;
    const hint = layout?.check(store.settings) ?? (this.source ? [] : looksLikeNodeConfig(store.settings));
    for (const issue of changes.onWarning ? hint : [...hint, ...unusedProfiles(store.pipeline())])
      store.settings.onWarning(warning(issue));
    return store;
  }

  /** The files alone, as every machine has them. */
  async openShared(changes: Partial<Settings> = {}): Promise<Store> {
    const store = await this.open({
      local: false,
      secretsDirs: [],
      sources: [],
      env: undefined,
      argv: [],
      readsMarkedVariables: false,
      ...changes,
    });
    store.overrides.clear();
    return store;
  }

  warn(issues: readonly Issue[]): void {
    for (const issue of issues) {
      if (!this.said.has(JSON.stringify(issue))) this.err.issue('warning', issue);
      this.said.add(JSON.stringify(issue));
    }
  }
}

async function importConfig(file: string): Promise<Store> {
  const origin: Origin = { kind: 'file', file };
  if (!exists(new Disk(), file)) throw problem('USAGE', 'the module of --config does not exist', '', origin);
  const { createJiti } = await import('jiti');
  let exported: { config?: unknown; default?: { config?: unknown } } | undefined;
  try {
    exported = await createJiti(file, { fsCache: false, interopDefault: false, tsconfigPaths: true }).import(file);
  } catch (error) {
    if (error instanceof ConfigError) throw error;
    throw problem('READ', `the module does not load: ${String(error).split('\n')[0]}`, '', origin);
  }
  // In this order, so that `config` is never looked up as a section of a config.
  const storeIn = (value: unknown): Store | undefined => quietly(() => storeOf(value));
  const store =
    storeIn(exported) ?? storeIn(exported?.config) ?? storeIn(exported?.default) ?? storeIn(exported?.default?.config);
  if (!store) throw problem('USAGE', 'the module must export its config as config, or as the default', '', origin);
  return store;
}
