import { exists, isDirectory } from '../disk/read.js';
import { nodeConfigSettings } from '../node-config/settings.js';
import { sops } from '../sops/index.js';
import { allowingIncludes, type Settings, toSettings } from '../store/settings.js';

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

function defaultLocation(): string {
  const directory = ['conf', 'config'].find((name) => isDirectory(name));
  return directory ?? ['config.yaml', 'config.yml'].find((name) => exists(name)) ?? 'conf';
}
