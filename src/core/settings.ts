import type { ConfigError } from './errors.js';
import type { Feature } from './feature.js';
import type { Format } from './files/config-file.js';
import type { FileSystem } from './files/file-system.js';
import type { Layout } from './files/layout.js';
import type { TextOptions } from './files/read-text.js';
import type { MapNode } from './tree/node.js';
import type { Validator } from './validator.js';

/** What the core needs to know about one config: checked, with defaults filled in and every path absolute. */
export interface Settings extends TextOptions {
  /** All options as the user gave them. Each feature reads its own from here, and the core reads none. */
  readonly options: object;
  /** The directory that relative paths in the options start from. */
  readonly cwd: string;

  readonly locations: readonly ResolvedLocation[];
  /** In lower case, each with its dot. */
  readonly extensions: readonly string[];
  /** The suffixes that come before the extension in the name of an encrypted file, such as `.sops`. */
  readonly encryptedSuffixes: readonly string[];
  readonly profiles: readonly string[];
  readonly local: boolean;
  readonly nested: boolean;
  /** Whether every location may be missing. */
  readonly optional: boolean;
  /**
   * True if the config has no location and no source. No section can then have its own file, so sections are plain keys
   * of the config.
   */
  readonly standsAlone: boolean;
  readonly defaults: MapNode | undefined;
  /** The sections that exist without a file, because a schema or `defaults` names them. */
  readonly declared: () => ReadonlySet<string>;

  readonly layout: Layout | undefined;
  readonly format: Format;
  readonly validator: Validator | undefined;
  readonly features: readonly Feature[];
  readonly onWarning: (warning: ConfigError) => void;
  readonly onNotice: (notice: ConfigError) => void;
}

/** One entry of the list that `createConfig` takes. */
export interface ResolvedLocation {
  readonly path: string;
  readonly isFile: boolean;
  /** For a location that stands for several whole files, which have no overlays: their paths, lowest first. */
  readonly listFiles?: ((fs: FileSystem) => string[]) | undefined;
}

/** Wraps a function that works something out from a config's options, so that it runs once for each config. */
export function oncePerConfig<T>(compute: (settings: Settings) => T): (settings: Settings) => T {
  const results = new WeakMap<object, T>();
  return (settings) => {
    if (!results.has(settings.options)) results.set(settings.options, compute(settings));
    return results.get(settings.options) as T;
  };
}
