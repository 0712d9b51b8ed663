import { attempt, type Issue, throwAll, warning } from '../core/errors.js';
import { Store } from '../core/store/store.js';
import { fetchAll } from '../operations/live/fetch-sources.js';
import { unusedProfiles } from '../operations/validate/lint-files.js';
import type { Settings } from '../setup/settings.js';
import { type CommonFlags, settingsFrom } from './flags.js';
import { importConfig } from './import-config.js';
import { LenientStore } from './lenient-store.js';
import { looksLikeNodeConfig } from './node-config-hint.js';
import { Output, type Streams } from './terminal.js';

/** What a command works with. */
export class Context {
  readonly out: Output;
  readonly err: Output;
  private source: Store | undefined;
  private isImported = false;
  private readonly reportedWarnings = new Set<string>();

  constructor(
    readonly streams: Streams,
    readonly flags: CommonFlags,
  ) {
    this.out = new Output(streams.stdout, streams.env);
    this.err = new Output(streams.stderr, streams.env);
  }

  /**
   * The application's options, or none, with the flags over them. With `mayLackModule`, it goes on if the module that
   * `package.json` names does not load, as a Worker's does not on Node.
   */
  async settings(mayLackModule = false): Promise<Settings> {
    if (!this.isImported) this.source = await importConfig(this.flags.config, mayLackModule);
    this.isImported = true;
    return settingsFrom(this.flags, this.source?.settings);
  }

  /** A new config with those settings, and `changes` over them. */
  async open(changes: Partial<Settings> = {}, Kind = Store): Promise<Store> {
    const onWarning: Settings['onWarning'] = ({ issues }) => this.warn(issues);
    const store = new Kind({ ...(await this.settings()), onWarning, ...changes });
    for (const layer of this.source?.overrides ?? []) store.overrides.add(layer);
    store.pipeline().catalog.requireLocation();
    if (!store.inventory.answers) await fetchAll(store);
    const { layout } = store.settings;
    const hint = layout?.check(store.settings) ?? (this.source ? [] : looksLikeNodeConfig(store.settings));
    for (const issue of changes.onWarning ? hint : [...hint, ...unusedProfiles(store.pipeline())])
      store.settings.onWarning(warning(issue));
    return store;
  }

  /** Runs a command that can show a config which fails its schema. The problems are thrown afterwards. */
  async showing(show: (store: Store) => void): Promise<void> {
    const store = (await this.open({ keepsGoing: true }, LenientStore)) as LenientStore;
    const failure = attempt(() => show(store));
    throwAll([...store.problems, failure]);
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
      if (!this.reportedWarnings.has(JSON.stringify(issue))) this.err.issue('warning', issue);
      this.reportedWarnings.add(JSON.stringify(issue));
    }
  }
}
