import type { Alias, CheckedEnv } from '../common/environment.js';
import { type ConfigError, problem, quietly } from '../core/errors.js';
import type { CatalogOptions, ResolvedLocation } from '../core/files/catalog.js';
import { extensionOf } from '../core/files/config-file.js';
import { type FileSystem, hostFiles } from '../core/files/file-system.js';
import type { FileOptions } from '../core/files/read-layer.js';
import { DEFAULT_LIMITS, type Limits } from '../core/tree/limits.js';
import { type MapNode, toNode } from '../core/tree/node.js';
import { parsePath, type Path } from '../core/tree/path.js';
import { isList, isMapping } from '../core/tree/plain.js';
import { ConfigSchemas } from '../features/schema/config-schemas.js';
import { Schema } from '../features/schema/schema.js';
import type { SecretRules } from '../features/secrets/secrecy.js';
import type { Source } from '../features/sources/source.js';
import { argvLayers } from '../features/variables/argv.js';
import type { MergerOptions } from '../features/variables/variable-merger.js';
import type { VariableOptions } from '../features/variables/variable-set.js';
import type { Decrypt } from '../formats/options.js';
import type { Tags } from '../formats/text/tag.js';
import { Cache } from '../platform/disk/cache.js';
import { withFiles } from '../platform/disk/files-in-memory.js';
import { dirname, pathOfUrl, resolve } from '../platform/host/path.js';
import { emitWarning, hasDisk } from '../platform/host/process.js';
import { checkDirectories, checkOptions } from './check-options.js';
import type { ConfigOptions, EnvAlias, EnvOptions, Location, YamlOptions } from './options.js';

/** The arguments of `createConfig`: checked, with defaults filled in and every path absolute. */
export interface Settings extends CatalogOptions, FileOptions, VariableOptions, MergerOptions, SecretRules {
  readonly env: CheckedEnv | undefined;
  readonly sources: readonly Source[];
  readonly defaults: MapNode | undefined;
  readonly onWarning: (warning: ConfigError) => void;
  /** Whether a schema still runs after a reference has failed, for a command that shows all that it can. */
  readonly keepsGoing?: boolean;
}

export function toSettings(dir: Location | readonly Location[], options: ConfigOptions): Settings {
  if (isMapping(dir))
    throw problem(
      'USAGE',
      'the first argument is where the files are; for no file, pass [] first: createConfig([], options)',
    );
  checkDirectories(dir, 'the directory');
  checkOptions(options, 'options');
  const { yaml = {}, schema, schemas = {} } = options;
  if (schema && options.schemas)
    throw problem(
      'USAGE',
      'give options.schema for the whole config or options.schemas for each section, but not both',
    );
  const limits: Limits = {
    fileBytes: options.limits?.fileBytes ?? DEFAULT_LIMITS.fileBytes,
    depth: options.limits?.depth ?? DEFAULT_LIMITS.depth,
    values: options.limits?.values ?? DEFAULT_LIMITS.values,
  };
  const extensions = [options.extension ?? ['.yaml', '.yml']]
    .flat()
    .map((each) => (each.startsWith('.') ? each : `.${each}`).toLowerCase());
  const paths = [...new Set([dir].flat().map(toPath))];
  const embedded =
    options.embedded &&
    new Map(Object.entries(options.embedded).map(([name, text]) => [toPath(name), { name, text: text as string }]));
  const fs = embedded ? withFiles(hostFiles(), embedded, paths) : hostFiles();
  const locations = paths.map((path) => resolveLocation(fs, path, extensions));
  const standsAlone = locations.length === 0 && !options.sources?.length;
  const checked = new ConfigSchemas(
    schema && new Schema(schema),
    new Map(Object.entries(schemas).map(([name, each]) => [name, new Schema(each)])),
  );
  const defaults =
    options.defaults === undefined
      ? undefined
      : (toNode(options.defaults, { origin: { kind: 'default', name: 'defaults' }, limits }) as MapNode);
  if (standsAlone && checked.isEmpty && !defaults)
    throw problem('USAGE', 'the list of directories is empty, which needs a schema, defaults or a source');
  let declared: ReadonlySet<string> | undefined;
  const secretsDirs = [options.secretsDir ?? []].flat().map(toPath);
  const tags = Object.keys(yaml.tags ?? {});
  const settings: Settings = {
    locations,
    fs,
    embedded,
    extensions,
    nested: options.nested ?? false,
    sources: [...(options.sources ?? [])],
    decrypt: options.decrypt?.['~decrypt'] as Decrypt | undefined,
    layout: undefined,
    includeRoots: undefined,
    // An empty name is what `process.env.PROFILE ?? ''` gives, and `set NODE_ENV=test && ...` on Windows leaves a space.
    profiles: [...new Set([options.profile ?? []].flat().map((profile) => profile.trim()))].filter(
      (profile) => profile !== '',
    ),
    secretsDirs,
    env: options.env && toCheckedEnv(options.env),
    argv: options.argv ? argvLayers(options.argv) : [],
    interpolate: options.interpolate,
    inherit: options.inherit ?? false,
    secrets: options.secrets?.map(parsePath) ?? [],
    notSecret: options.notSecret?.map(parsePath) ?? [],
    searchedFiles: new WeakMap(),
    tags: toTags(yaml.tags),
    cache: options.cache === undefined || !hasDisk() ? undefined : new Cache(toPath(options.cache)),
    local: options.local ?? true,
    schemas: checked,
    defaults,
    declared: () => (declared ??= new Set([...checked.names, ...(defaults?.entries.keys() ?? [])])),
    optional: options.optional ?? false,
    standsAlone,
    readsMarkedVariables: true,
    encoding: yaml.encoding,
    parsing: {
      version: yaml.version ?? '1.2',
      documents: yaml.documents ?? 'error',
      duplicateKeys: yaml.duplicateKeys ?? 'error',
      unknownTags: yaml.unknownTags ?? 'error',
      tags: tags.sort(),
      limits,
    },
    limits,
    onWarning: options.onWarning ?? emitWarning,
  };
  return options.include ? allowingIncludes(settings) : settings;
}

export function allowingIncludes(settings: Settings): Settings {
  const { locations, secretsDirs, parsing, tags } = settings;
  return {
    ...settings,
    includeRoots: [...locations.map(({ path, isFile }) => (isFile ? dirname(path) : path)), ...secretsDirs],
    parsing: {
      ...parsing,
      tags: [...new Set([...parsing.tags, '!file', '!include'])],
      includes: !tags.has('!include'),
    },
  };
}

function resolveLocation(fs: FileSystem, path: string, extensions: readonly string[]): ResolvedLocation {
  const kind = quietly(() => fs.kindOf(path));
  const hasFileName = extensionOf(path, ['.yaml', '.yml', '.json', '.jsonc', '.json5', ...extensions]) !== undefined;
  // An empty directory with a file's name is a mount that went wrong, and reading it as a file says so.
  return {
    path,
    isFile:
      kind === 'directory'
        ? hasFileName && quietly(() => fs.list(path, true))?.length === 0
        : kind === 'file' || hasFileName,
  };
}

function toAliases([name, given]: [string, Path | EnvAlias]): Alias[] {
  const { to, as }: EnvAlias =
    typeof given === 'string' || isList(given) ? { to: [given as Path] } : (given as EnvAlias);
  return to.map((path) => ({ name, keys: parsePath(path).map(String), as }));
}

function toCheckedEnv({
  prefix,
  separator = '__',
  empty,
  expand,
  aliases = {},
  files = [],
  source,
}: EnvOptions): CheckedEnv {
  return {
    separator,
    empty,
    expand,
    prefix: prefix && prefix.replace(/_?$/, '_'),
    aliases: Object.entries(aliases).flatMap(toAliases),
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
    return resolve(pathOfUrl(String(location)));
  } catch {
    throw problem('USAGE', 'a URL of a file or directory must be a valid file: URL');
  }
}
