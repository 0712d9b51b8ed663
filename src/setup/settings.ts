// Builds a config's `Settings` from the user's options: it chooses the file system, the format, the validator and the
// features.
import {
  DEFAULT_LIMITS,
  extensionOf,
  type FileSystem,
  hasDirectory,
  type Layout,
  type Limits,
  type Location,
  type MapNode,
  problem,
  quietly,
  type ResolvedLocation,
  type Settings,
  toNode,
  toPath,
  toPaths,
} from '#core';
import { loadDropIns, loadEmbedded, loadSchema } from '#on-demand';
import { usesSchemas } from '../features/schema/options.js';
import { usesSources } from '../features/sources/options.js';
import { createTextFormat } from '../formats/text-format.js';
import { hostFiles } from '../platform/disk/host-files.js';
import { resolve } from '../platform/host/path.js';
import { emitWarning, hasDisk, isWorker, workingDirectory } from '../platform/host/process.js';
import { featuresFor } from './features.js';
import { checkArguments, type ConfigOptions } from './options.js';

/** The arguments of `createConfig` once they are checked. The command line and node-config change them before use. */
export interface Setup {
  /** The absolute path of each location. */
  readonly paths: readonly string[];
  readonly profiles: readonly string[];
  readonly options: ConfigOptions;
  readonly cwd: string;
  readonly layout?: Layout | undefined;
}

export function toSetup(location: Location | readonly Location[], options: ConfigOptions): Setup {
  checkArguments(location, options);
  const cwd = withRoomAbove(startingDirectory(options), location);
  // An empty name is what `process.env.PROFILE ?? ''` gives, and `set NODE_ENV=test && ...` on Windows leaves a space.
  const profiles = [options.profile ?? []].flat().flatMap((profile) => profile.trim() || []);
  return { paths: [...new Set(toPaths(location, cwd))], profiles: [...new Set(profiles)], options, cwd };
}

function startingDirectory({ cwd, embedded }: ConfigOptions): string {
  if (cwd === undefined) return workingDirectory() ?? '';
  const file = toPath(cwd, workingDirectory() ?? '');
  // A bundle with embedded files may run where its project does not exist.
  if (embedded || !hasDisk() || hasDirectory(hostFiles(), file)) return file;
  throw problem('DIR_NOT_FOUND', `options.cwd is not a directory: ${file}`, '', { kind: 'file', file });
}

/**
 * A Worker's directory is at or near the root, where `../../conf` would be the same path as `conf`. Its files are all
 * embedded, so a deeper directory serves as well.
 */
function withRoomAbove(cwd: string, location: Location | readonly Location[]): string {
  const levelsUp = [location].flat().map((each) => /^(?:\.\.?\/)*/.exec(String(each))?.[0].split('../').length ?? 1);
  const missing = Math.max(...levelsUp) - 1 - cwd.split('/').filter(Boolean).length;
  return missing > 0 && (!hasDisk() || isWorker()) ? resolve(cwd, 'app/'.repeat(missing)) : cwd;
}

export function toSettings({ paths, profiles, options, cwd, layout }: Setup): Settings {
  const limits: Limits = {
    fileBytes: options.limits?.fileBytes ?? DEFAULT_LIMITS.fileBytes,
    depth: options.limits?.depth ?? DEFAULT_LIMITS.depth,
    values: options.limits?.values ?? DEFAULT_LIMITS.values,
  };
  const extensions = [options.extension ?? ['.yaml', '.yml'], Object.keys(options.parsers ?? {})]
    .flat()
    .map((each) => (each.startsWith('.') ? each : `.${each}`).toLowerCase());
  const fs = options.embedded ? loadEmbedded().withEmbeddedFiles(hostFiles(), options, cwd, paths) : hostFiles();
  const validator = usesSchemas(options) ? loadSchema().createValidator(options) : undefined;
  const defaults =
    options.defaults === undefined
      ? undefined
      : (toNode(options.defaults, { origin: { kind: 'default', name: 'defaults' }, limits }) as MapNode);
  let declared: ReadonlySet<string> | undefined;
  const locations = paths.map((path): ResolvedLocation => {
    const pattern = !layout && path.includes('*') && loadDropIns().patternLocation(path, cwd, fs);
    return pattern || { path, isFile: !layout && isWholeFile(fs, path, extensions) };
  });

  const settings: Settings = {
    options: { ...options },
    cwd,
    fs,
    limits,
    encoding: options.yaml?.encoding,
    locations,
    extensions,
    encryptedSuffixes: options.decrypt ? ['.sops', '.enc'] : [],
    profiles,
    local: options.local ?? true,
    nested: options.nested ?? false,
    optional: options.optional ?? false,
    standsAlone: paths.length === 0 && !usesSources(options),
    defaults,
    declared: () => (declared ??= new Set([...(validator?.names ?? []), ...(defaults?.entries.keys() ?? [])])),
    layout,
    format: createTextFormat(options, limits, cwd),
    validator,
    features: featuresFor(options, locations),
    onWarning: options.onWarning ?? emitWarning,
    onNotice: options.onNotice ?? emitWarning,
  };
  for (const feature of settings.features) feature.prepare?.(settings);
  return settings;
}

function isWholeFile(fs: FileSystem, path: string, extensions: readonly string[]): boolean {
  const kind = quietly(() => fs.kindOf(path));
  const hasFileName = extensionOf(path, ['.yaml', '.yml', '.json', '.jsonc', '.json5', ...extensions]) !== undefined;
  // Docker makes an empty directory when the file of a mount is missing. Reading it as a file gives an error that
  // explains this.
  if (kind === 'directory') return hasFileName && quietly(() => fs.list(path, true))?.length === 0;
  return kind === 'file' || hasFileName;
}
