import { exists, type FileSystem, hasDirectory, quietly, type Settings } from '#core';
import { embeddedFilesOf } from '#features/embedded';
import { nodeConfigSetup } from '../integrations/node-config/settings.js';
import { sops } from '../integrations/sops/index.js';
import { Disk } from '../platform/disk/disk.js';
import { type HeldFile, withFiles } from '../platform/disk/files-in-memory.js';
import { dirname, withSeparator } from '../platform/host/path.js';
import type { ConfigOptions } from '../setup/options.js';
import { type Setup, toSettings, toSetup } from '../setup/settings.js';

/** The flags that every command takes. */
export interface CommonFlags {
  /** `--dir` and `--file`, in their order. */
  readonly locations?: string[];
  readonly nested?: boolean;
  readonly include?: boolean;
  readonly nodeConfig?: boolean;
  readonly sops?: boolean;
  readonly profile?: string[];
  readonly envPrefix?: string;
  readonly interpolate?: boolean;
  readonly secret?: string[];
  readonly config?: string;
  /** False with `--no-local`. */
  readonly local?: boolean;
}

/** The application's arguments to `createConfig`, if there are any, overridden by the flags. */
export function setupFrom(flags: CommonFlags, application: Settings | undefined): Setup {
  const { locations, profile, envPrefix, interpolate, nested, include, nodeConfig, secret = [] } = flags;
  const fromFlags = toSetup(locations ?? defaultLocation(), { profile, secrets: secret });
  const chosen = nodeConfig ? nodeConfigSetup({ dir: locations }) : fromFlags;
  const base: Setup = application ? setupOf(application) : chosen;
  const { profiles, layout } = nodeConfig ? chosen : base;
  const env = base.options.env ?? chosen.options.env;
  const secrets = [...((application && base.options.secrets) ?? []), ...secret];
  return {
    paths: locations || nodeConfig ? chosen.paths : base.paths,
    profiles: profile ? fromFlags.profiles : profiles,
    layout,
    cwd: base.cwd,
    options: {
      ...base.options,
      env: envPrefix === undefined ? env : { ...env, prefix: envPrefix },
      interpolate: interpolate ?? base.options.interpolate,
      local: flags.local === false ? false : base.options.local,
      nested: nested ?? base.options.nested,
      include: include ?? base.options.include,
      decrypt: base.options.decrypt ?? (flags.sops ? sops() : undefined),
      secrets,
    },
  };
}

function setupOf({ locations, profiles, options, cwd, layout }: Settings): Setup {
  return { paths: locations.map(({ path }) => path), profiles, options, cwd, layout };
}

/** The settings for a command. With `changes`, it reads the config in another way than the application does. */
export function commandSettings(setup: Setup, changes: ConfigOptions = {}): Settings {
  const settings = toSettings({ ...setup, options: { ...setup.options, ...changes } });
  return { ...settings, fs: preferringDisk(embeddedFilesOf(setup.options, setup.cwd), settings.locations) };
}

/** A location is read from the disk if it is there, even when the application embeds it. */
function preferringDisk(embedded: ReadonlyMap<string, HeldFile>, locations: Settings['locations']): FileSystem {
  const disk = new Disk();
  const missing = locations.filter(({ path, listFiles }) =>
    listFiles ? listFiles(disk).length === 0 : !exists(disk, path),
  );
  const roots = missing.map(({ path, isFile }) => withSeparator(isFile ? dirname(path) : path));
  const files = [...embedded].filter(([file]) => roots.some((root) => file.startsWith(root)) && !exists(disk, file));
  return files.length === 0
    ? disk
    : withFiles(
        disk,
        new Map(files),
        missing.map(({ path }) => path),
      );
}

function defaultLocation(): string {
  const disk = new Disk();
  const directory = ['conf', 'config'].find((name) => quietly(() => hasDirectory(disk, name)));
  return directory ?? ['config.yaml', 'config.yml'].find((name) => exists(disk, name)) ?? 'conf';
}
