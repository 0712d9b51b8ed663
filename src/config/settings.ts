import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type ConfigError, problem } from '../error.js';
import type { CatalogOptions } from '../layers/catalog.js';
import type { FileOptions } from '../layers/files.js';
import { Schema } from '../section/schema.js';
import { DEFAULT_LIMITS, type Limits } from '../tree/limits.js';
import { checkDirectories, checkOptions } from './check-options.js';
import type { ConfigOptions, Location } from './options.js';

/** The arguments of `createConfig`: checked, with defaults filled in and every path absolute. */
export interface Settings extends CatalogOptions, FileOptions {
  readonly schemas: ReadonlyMap<string, Schema>;
  readonly limits: Limits;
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
    extensions: [options.extension ?? ['.yaml', '.yml']].flat().map((each) => each.toLowerCase().replace(/^\.?/, '.')),
    profiles: [],
    local: options.local ?? true,
    schemas: new Map(Object.entries(options.schemas ?? {}).map(([name, schema]) => [name, new Schema(schema)])),
    encoding: yaml.encoding,
    parsing: {
      version: yaml.version ?? '1.2',
      documents: yaml.documents ?? 'error',
      duplicateKeys: yaml.duplicateKeys ?? 'error',
      unknownTags: yaml.unknownTags ?? 'error',
      limits,
    },
    limits,
    onWarning: options.onWarning ?? ((warning) => process.emitWarning(warning)),
  };
}

function toPath(location: Location): string {
  if (typeof location === 'string' && !location.startsWith('file:')) return resolve(location);
  try {
    return resolve(fileURLToPath(String(location)));
  } catch {
    throw problem('USAGE', 'a URL of a file or directory must be a valid file: URL');
  }
}
