import { resolve } from 'node:path';
import { exists } from '../disk/read.js';
import { Directory } from '../disk/scan.js';
import { attempt, ConfigError, type Issue, type Origin, problem } from '../error.js';
import { type Settings, toSettings } from '../store/settings.js';
import { Store, storeOf } from '../store/store.js';
import { unusedProfiles } from '../store/unused/files.js';
import { Output, type Streams } from './terminal.js';

/** The flags that every command takes. */
export interface CommonFlags {
  readonly dir?: string[];
  readonly profile?: string[];
  readonly envPrefix?: string;
  readonly interpolate?: boolean;
  readonly secret?: string[];
  readonly config?: string;
}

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

  /** A new config with the application's options, or none, then the flags, then `changes`. */
  async open(changes: Partial<Settings> = {}): Promise<Store> {
    const { dir, profile, envPrefix, interpolate, secret, config } = this.flags;
    const fromFlags = toSettings(dir ?? defaultDirectory(), {
      profile,
      interpolate,
      secrets: secret,
      env: envPrefix === undefined ? undefined : { prefix: envPrefix },
    });
    if (config !== undefined) this.source ??= await importConfig(resolve(config));
    const own = this.source?.settings ?? fromFlags;
    const store = new Store({
      ...own,
      directories: dir ? fromFlags.directories : own.directories,
      profiles: profile ? fromFlags.profiles : own.profiles,
      env: fromFlags.env ? { ...(own.env ?? fromFlags.env), prefix: fromFlags.env.prefix } : own.env,
      interpolate: own.interpolate || fromFlags.interpolate,
      secrets: [...(this.source?.settings.secrets ?? []), ...fromFlags.secrets],
      onWarning: ({ issues }) => this.warn(issues),
      ...changes,
    });
    for (const layer of this.source?.overrides ?? []) store.overrides.add(layer);
    store.catalog.requireDirectory();
    if (!changes.onWarning) this.warn(unusedProfiles(store));
    return store;
  }

  /** The files alone, as every machine has them. */
  async openShared(changes: Partial<Settings> = {}): Promise<Store> {
    const store = await this.open({ local: false, secretsDirs: [], env: undefined, argv: [], ...changes });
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

function defaultDirectory(): string {
  return ['conf', 'config'].find((name) => new Directory(resolve(name)).exists()) ?? 'conf';
}

async function importConfig(file: string): Promise<Store> {
  const origin: Origin = { kind: 'file', file };
  if (!exists(file)) throw problem('USAGE', 'the module of --config does not exist', '', origin);
  const { createJiti } = await import('jiti');
  let exported: { config?: unknown; default?: { config?: unknown } } | undefined;
  try {
    exported = await createJiti(file, { fsCache: false, interopDefault: false, tsconfigPaths: true }).import(file);
  } catch (error) {
    if (error instanceof ConfigError) throw error;
    throw problem('READ', `the module does not load: ${String(error).split('\n')[0]}`, '', origin);
  }
  const stores = [exported?.config, exported?.default, exported?.default?.config, exported].map((each) =>
    attempt(() => storeOf(each)),
  );
  const store = stores.find((each): each is Store => !(each instanceof ConfigError));
  if (!store) throw problem('USAGE', 'the module must export its config as config, or as the default', '', origin);
  return store;
}
