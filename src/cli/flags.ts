import { quietly } from '../core/errors.js';
import { exists, type FileSystem, hasDirectory } from '../core/files/file-system.js';
import { nodeConfigSettings } from '../integrations/node-config/settings.js';
import { sops } from '../integrations/sops/index.js';
import { Disk } from '../platform/disk/disk.js';
import { withFiles } from '../platform/disk/files-in-memory.js';
import { dirname, withSeparator } from '../platform/host/path.js';
import { allowingIncludes, type Settings, toSettings } from '../setup/settings.js';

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
}

/** The application's own settings, or none, with the flags over them. */
export function settingsFrom(flags: CommonFlags, application: Settings | undefined): Settings {
  const { locations, profile, envPrefix, interpolate, nested, include, nodeConfig, secret } = flags;
  const options = {
    interpolate,
    secrets: secret,
    decrypt: flags.sops ? sops() : undefined,
    env: envPrefix === undefined ? undefined : { prefix: envPrefix },
  };
  const given = toSettings(locations ?? defaultLocation(), { ...options, profile });
  const chosen = nodeConfig ? nodeConfigSettings({ ...options, dir: locations }) : given;
  const { profiles, layout } = chosen;
  const own = application
    ? {
        ...application,
        ...(nodeConfig && { locations: chosen.locations, profiles, layout, env: application.env ?? chosen.env }),
      }
    : chosen;
  const settings: Settings = {
    ...own,
    locations: locations ? chosen.locations : own.locations,
    fs: preferringDisk(own.embedded, (locations ? chosen : own).locations),
    standsAlone: own.standsAlone && !locations,
    profiles: profile ? given.profiles : own.profiles,
    env: given.env ? { ...(own.env ?? given.env), prefix: given.env.prefix } : own.env,
    interpolate: given.interpolate ?? own.interpolate,
    nested: own.nested || nested === true,
    decrypt: own.decrypt ?? given.decrypt,
    secrets: [...(application?.secrets ?? []), ...given.secrets],
  };
  return include || own.includeRoots ? allowingIncludes(settings) : settings;
}

/** A location is read from the disk if it is there, even when the application embeds it. */
function preferringDisk(embedded: Settings['embedded'], locations: Settings['locations']): FileSystem {
  const disk = new Disk();
  const missing = locations.filter(({ path }) => !exists(disk, path));
  const roots = missing.map(({ path, isFile }) => withSeparator(isFile ? dirname(path) : path));
  const files = [...(embedded ?? [])].filter(
    ([file]) => roots.some((root) => file.startsWith(root)) && !exists(disk, file),
  );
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
