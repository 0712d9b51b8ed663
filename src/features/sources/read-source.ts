import {
  activeFiles,
  attempt,
  byOverlay,
  classify,
  ConfigError,
  type ConfigFile,
  type FileLayer,
  groupBy,
  isMapping,
  isThenable,
  leavesOf,
  type Limits,
  type Mapping,
  mapTree,
  type Node,
  type Origin,
  overLimit,
  parsePath,
  printPath,
  problem,
  quietly,
  readLayer,
  type Settings,
  throwAll,
  throwIfSameLayer,
  toNode,
  toValue,
} from '#core';
import type { Renames } from '#features/renamed';
import type { Variable } from '#features/variables';
import { readEnvironment } from '../../common/environment.js';
import { withoutCache } from '../../formats/options.js';
import { basename, sep } from '../../platform/host/path.js';
import { byteLength } from '../../platform/host/values.js';
import { renamesIn } from '../renamed/options.js';
import type { FetchedSource, Source, SourceData } from './source.js';

/** Checks and parses what a source gave. `known` holds the sections that exist without it. */
export function readSource(
  source: Source,
  data: unknown,
  requestNumber: number,
  settings: Settings,
  known: readonly string[],
): FetchedSource {
  const origin: Origin = { kind: 'source', name: source.name };
  const { files, values, variables: named } = checkShape(data, origin);
  const { limits } = settings;
  if ([files, values, named].flatMap(Object.keys).length > limits.values) throw overLimit(limits, 'values', [], origin);
  const environment = readEnvironment(named, source);
  for (const entry of environment.values())
    if (entry.text.length > limits.fileBytes) throw overLimit(limits, 'fileBytes', [], entry.origin);
  const renames = renamesIn(settings);
  const renamed = toVariables(values, source, limits).map((variable) => renames?.withNewKeys(variable) ?? variable);
  const variables = groupBy(renamed, ({ keys }) => keys[0] as string);

  const layOut = (all: readonly ConfigFile[]): FetchedSource => {
    const seen = new Map<string, ConfigFile>();
    const layers = activeFiles(all, settings).map((file) =>
      attempt(() => readFile(file, files[file.path] as string, source, settings, seen)),
    );
    const read = throwAll(layers);
    const emptyFiles = new Set(read.filter(({ trees }) => trees.length === 0).map(({ file }) => file.path));
    const moved = renames ? withOldKeysMoved(read, renames, settings) : read;
    const layersBySection = groupBy(moved, ({ file }) => file.at[0] as string);
    const sections = new Map(
      [...layersBySection.keys(), ...variables.keys()].map((name) => [
        name,
        { files: layersBySection.get(name) ?? [], variables: variables.get(name) ?? [] },
      ]),
    );
    const paths = new Set(all.map(({ path }) => path));
    const unread = Object.keys(files)
      .filter((file) => !paths.has(file))
      .map((file) => ({
        message: `this is not read; it needs the option ${file.includes('/') && !settings.nested ? 'nested' : 'extension'}`,
        path: '',
        origin: { ...origin, file },
      }));
    const beside = (others: readonly string[]): FetchedSource => {
      const next = classifyNames(Object.keys(files), settings, others);
      return next.every(({ profile }, index) => profile === all[index]?.profile) ? fetched : layOut(next);
    };
    const fetched = { requestNumber, sections, environment, files: all, emptyFiles, unread, beside };
    return fetched;
  };
  return layOut(classifyNames(Object.keys(files), settings, known));
}

/** What comes from another section lies below a section's own file of the same rank. */
function withOldKeysMoved(layers: readonly FileLayer[], renames: Renames, settings: Settings): FileLayer[] {
  const foreign = layers.flatMap((layer) =>
    renames.destinationsIn(layer).flatMap((name) => (name !== layer.file.at[0] && renames.layerFor(name, layer)) || []),
  );
  const own = layers.flatMap((layer) => renames.layerFor(layer.file.at[0] as string, layer) ?? []);
  return [...foreign, ...own].sort((a, b) => byOverlay(a.file, b.file, settings));
}

function toVariables(values: Mapping, { name, secret: isSecret }: Source, limits: Limits): Variable[] {
  const origin: Origin = { kind: 'source', name };
  return Object.entries(values).flatMap(([path, value]) => {
    if (value === undefined) return [];
    const parsed = quietly(() => parsePath(path));
    if (!parsed || parsed.includes(''))
      throw problem('READ', 'a key of values is not a path such as db.port', '', origin);
    const keys = parsed.map(String);
    const node = toNode(value, { origin, limits, keys });
    for (const leaf of leavesOf(node)) {
      if (typeof leaf.value === 'string' && byteLength(leaf.value) > limits.fileBytes)
        throw overLimit(limits, 'fileBytes', keys, origin);
      if (/^(?:function|symbol)$/.test(typeof leaf.value) || isThenable(leaf.value))
        throw problem('READ', 'the value is not plain data', printPath(keys), origin);
    }
    return {
      keys,
      ignoresCase: false,
      origin,
      content: typeof value === 'string' ? value : { data: toValue(node) },
      secrecy: () => isSecret,
    };
  });
}

function checkShape(data: unknown, origin: Origin): Required<SourceData> {
  const { files = {}, values = {}, variables = {}, ...others } = isMapping(data) ? data : { others: true };
  const isRight = isMapping(files) && isMapping(values) && isMapping(variables) && Object.keys(others).length === 0;
  if (isRight && Object.values(files).every((text) => typeof text === 'string'))
    return { files: { ...files } as Record<string, string>, values, variables };
  const message =
    'fetch must resolve to { files, values }: texts by file name, and values by path; or to { variables }';
  throw problem('READ', message, '', origin);
}

function classifyNames(paths: readonly string[], settings: Settings, known: readonly string[]): ConfigFile[] {
  const readable = paths
    .map((path) => path.split('/'))
    .filter((parts) => !parts.some((part) => part === '' || part.startsWith('.')))
    .filter((parts) => parts.length === 1 || settings.nested);
  const subdirectories = groupBy(
    readable.flatMap((parts) => parts.slice(0, -1).map((_, depth) => parts.slice(0, depth + 1))),
    folderOf,
  );
  return [...groupBy(readable, folderOf)].flatMap(([folder, inside]) => {
    const at = folder === '' ? [] : folder.split('/');
    const [names = [], below = []] = [inside, subdirectories.get(folder)].map((each) => each?.map(lastOf));
    const folders = [{ location: sep, at, names }];
    const files =
      folder === ''
        ? classify(folders, settings, settings.declared(), [...known, ...below])
        : classify(folders, settings, new Set(), below);
    return files.map((file) => ({ ...file, path: [...at, basename(file.path)].join('/') }));
  });
}

const folderOf = (parts: readonly string[]): string => parts.slice(0, -1).join('/');
const lastOf = (parts: readonly string[]): string => parts.at(-1) as string;

/**
 * Parses the text like a local file, but with the source as its origin. It is never cached, and cannot include files.
 */
function readFile(
  file: ConfigFile,
  text: string,
  source: Source,
  settings: Settings,
  seen: Map<string, ConfigFile>,
): FileLayer {
  const toSourceOrigin = (origin: Origin | undefined): Origin => ({
    file: file.path,
    ...origin,
    kind: 'source',
    name: source.name,
  });
  const layer = attempt(() => {
    throwIfSameLayer(file, seen);
    if (byteLength(text) > settings.limits.fileBytes) throw overLimit(settings.limits, 'fileBytes', file.at);
    return readLayer({ ...file, text: text.replace(/^\uFEFF/, ''), isRemote: true }, withoutCache(settings), new Set());
  });
  if (layer instanceof ConfigError)
    throw new ConfigError(
      layer.code,
      layer.issues.map((issue) => ({ ...issue, origin: toSourceOrigin(issue.origin) })),
    );

  const withSourceOrigin = (node: Node): Node => ({
    ...node,
    origin: toSourceOrigin(node.origin),
    isSecret: source.secret || node.isSecret,
  });
  return { file, trees: layer.trees.map((tree) => mapTree(tree, withSourceOrigin)) };
}
