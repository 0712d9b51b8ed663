import { attempt, type Issue, type Settings, Store, throwAll, warning } from '#core';
import { staleEmbeddedFiles } from '#features/embedded';
import { sourcesFeature } from '#features/sources';
import { variablesFeature } from '#features/variables';
import { fetchAll } from '#operations/live';
import { unusedProfiles } from '#operations/validate';
import { Output, type Streams } from '../common/terminal.js';
import { dirname, isInside, join, withSeparator } from '../platform/host/path.js';
import type { ConfigOptions } from '../setup/options.js';
import type { Setup } from '../setup/settings.js';
import { commandSettings, type CommonFlags, setupFrom } from './flags.js';
import { importConfig } from './import-config.js';
import { LenientStore, withLenientReferences } from './lenient-store.js';
import { looksLikeNodeConfig } from './node-config-hint.js';

interface OpenOptions {
  readonly onWarning?: Settings['onWarning'];
  readonly Kind?: typeof Store;
}

/** What a command works with. */
export class Context {
  readonly out: Output;
  readonly err: Output;
  private source: Store | undefined;
  private isImported = false;
  private hasOpened = false;
  private readonly reportedWarnings = new Set<string>();

  constructor(
    readonly streams: Streams,
    readonly flags: CommonFlags,
  ) {
    this.out = new Output(streams.stdout, streams.env);
    this.err = new Output(streams.stderr, streams.env);
  }

  /**
   * The application's options, if there are any, overridden by the flags. With `mayLackModule`, it continues if the
   * module that `package.json` names fails to load, as a Worker's module does on Node.
   */
  async setup(mayLackModule = false): Promise<Setup> {
    if (!this.isImported) this.source = await importConfig(this.flags.config, mayLackModule);
    this.isImported = true;
    return setupFrom(this.flags, this.source?.settings);
  }

  /** The result of `setup` as `Settings`, with `changes` overriding the options. */
  async settings(changes?: ConfigOptions): Promise<Settings> {
    return commandSettings(await this.setup(), changes);
  }

  /** Opens a new store, by default with `this.settings()`. Its warnings are printed, unless `onWarning` is passed. */
  async open(settings?: Settings, { onWarning, Kind = Store }: OpenOptions = {}): Promise<Store> {
    const print: Settings['onWarning'] = ({ issues }) => this.warn(issues);
    const store = new Kind({ ...(settings ?? (await this.settings())), onWarning: onWarning ?? print });
    for (const layer of this.source?.overrides ?? []) store.addOverride(layer);
    store.pipeline().catalog.requireLocation();
    if (!store.pipeline().isReady) await fetchAll(store);
    const { layout } = store.settings;
    const hint = layout?.check(store.settings) ?? (this.source ? [] : looksLikeNodeConfig(store.settings));
    // Only `check` passes `onWarning`, and it finds unused profiles itself.
    for (const issue of onWarning ? hint : [...hint, ...unusedProfiles(store.pipeline())])
      store.settings.onWarning(warning(issue));
    if (!onWarning && !this.hasOpened && 'embedded' in store.settings.options)
      this.err.reports('notice', staleEmbeddedFiles(store.settings));
    this.hasOpened = true;
    return store;
  }

  /** Runs a command that can show a config which fails its schema. The problems are thrown afterwards. */
  async withLenientStore(show: (store: Store) => void): Promise<void> {
    const settings = withLenientReferences(await this.settings());
    const store = (await this.open(settings, { Kind: LenientStore })) as LenientStore;
    const failure = attempt(() => show(store));
    throwAll([...store.problems, failure]);
  }

  /**
   * Opens only the files that all machines share: no local files, environment variables, sources or overrides. By
   * default it uses the active profiles.
   */
  async openShared(profiles?: readonly string[], changes?: ConfigOptions): Promise<Store> {
    const settings = await this.settings(changes);
    const store = await this.open({
      ...settings,
      locations: this.flags.locations ? settings.locations : locationsInProject(settings),
      options: { ...settings.options, env: undefined, sources: undefined },
      features: settings.features.filter((feature) => feature !== variablesFeature && feature !== sourcesFeature),
      profiles: profiles ?? settings.profiles,
      local: false,
    });
    store.overrides.forEach((layer) => store.removeOverride(layer));
    return store;
  }

  warn(issues: readonly Issue[]): void {
    const fresh = issues.filter((issue) => !this.reportedWarnings.has(JSON.stringify(issue)));
    for (const issue of fresh) this.reportedWarnings.add(JSON.stringify(issue));
    this.err.reports('warning', fresh);
  }
}

/** A location such as `/etc/shop` belongs to this machine. The project is the git repository, or else the working directory. */
function locationsInProject({ locations, cwd, fs }: Settings): Settings['locations'] {
  let root = cwd;
  while (!fs.isListed(join(root, '.git')) && dirname(root) !== root) root = dirname(root);
  const project = dirname(root) === root ? cwd : root;
  // A location that comes before the project's own is something that they build on, such as a package's defaults.
  const last = locations.findLastIndex(({ path }) => isInside(withSeparator(path), project));
  return last < 0 ? locations : locations.slice(0, last + 1);
}
