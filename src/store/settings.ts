import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Cache } from '../disk/cache.js';
import { type ConfigError, problem } from '../error.js';
import { argvLayers } from '../layers/argv.js';
import type { CatalogOptions } from '../layers/catalog.js';
import type { EnvSettings } from '../layers/env.js';
import type { FileOptions } from '../layers/files.js';
import type { OutsideOptions } from '../layers/outside.js';
import { Schema } from '../schema/schema.js';
import type { PlaceOptions } from '../section/place.js';
import { DEFAULT_LIMITS, type Limits } from '../tree/limits.js';
import { parsePath } from '../tree/path.js';
import type { Keys } from '../tree/plain.js';
import type { Tags } from '../yaml/tag.js';
import { checkDirectories, checkOptions } from './check-options.js';
import type { ConfigOptions, EnvOptions, Location, YamlOptions } from './options.js';

/** The arguments of `createConfig`: checked, with defaults filled in and every path absolute. */
export interface Settings extends CatalogOptions, FileOptions, OutsideOptions, PlaceOptions {
  readonly schemas: ReadonlyMap<string, Schema>;
  readonly secrets: readonly Keys[];
  readonly notSecret: readonly Keys[];
  readonly onWarning: (warning: ConfigError) => void;
}

export function toSettings(dir: Location | readonly Location[], options: ConfigOptions): Settings {
  checkDirectories(dir, 'the directory');
  checkOptions(options, 'options');
  const { yaml = {} } = options;
  const limits: Limits = {
    fileBytes: options.limits?.fileBytes ?? DEFAULT_LIMITS.fileBytes,
    depth: options.limits?.depth ?? DEFAULT_LIMITS.depth,
    values: options.limits?.values ?? DEFAULT_LIMITS.values,
  };
  return {
    directories: [...new Set([dir].flat().map(toPath))],
    extensions: [options.extension ?? ['.yaml', '.yml']]
      .flat()
      .map((each) => (each.startsWith('.') ? each : `.${each}`).toLowerCase()),
    // An empty name is what `process.env.PROFILE ?? ''` gives, and `set NODE_ENV=test && ...` on Windows leaves a space.
    profiles: [...new Set([options.profile ?? []].flat().map((profile) => profile.trim()))].filter(
      (profile) => profile !== '',
    ),
    secretsDirs: [options.secretsDir ?? []].flat().map(toPath),
    env: options.env && toEnvSettings(options.env),
    argv: options.argv ? argvLayers(options.argv) : [],
    interpolate: options.interpolate ?? false,
    inherit: options.inherit ?? false,
    secrets: options.secrets?.map(parsePath) ?? [],
    notSecret: options.notSecret?.map(parsePath) ?? [],
    tags: toTags(yaml.tags),
    cache: options.cache === undefined ? undefined : new Cache(toPath(options.cache)),
    local: options.local ?? true,
    schemas: new Map(Object.entries(options.schemas ?? {}).map(([name, schema]) => [name, new Schema(schema)])),
    encoding: yaml.encoding,
    parsing: {
      version: yaml.version ?? '1.2',
      documents: yaml.documents ?? 'error',
      duplicateKeys: yaml.duplicateKeys ?? 'error',
      unknownTags: yaml.unknownTags ?? 'error',
      tags: Object.keys(yaml.tags ?? {}).sort(),
      limits,
    },
    limits,
    onWarning: options.onWarning ?? ((warning) => process.emitWarning(warning)),
  };
}

function toEnvSettings({ prefix, aliases = {}, files = [], source }: EnvOptions): EnvSettings {
  return {
    prefix: prefix && prefix.replace(/_?$/, '_'),
    aliases: new Map(Object.entries(aliases).map(([name, path]) => [name, parsePath(path).map(String)])),
    files: [files].flat().map(toPath),
    source,
    cwd: resolve(),
  };
}

export function toTags(tags: YamlOptions['tags'] = {}): Tags {
  return new Map(Object.entries(tags).map(([name, tag]) => [name, typeof tag === 'function' ? { load: tag } : tag]));
}

function toPath(location: Location): string {
  if (typeof location === 'string' && !location.startsWith('file:')) return resolve(location);
  try {
    return resolve(fileURLToPath(String(location)));
  } catch {
    throw problem('USAGE', 'a URL of a file or directory must be a valid file: URL');
  }
}
