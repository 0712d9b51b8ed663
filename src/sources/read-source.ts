import { basename, sep } from 'node:path';
import { attempt, ConfigError, type Origin, problem, throwAll } from '../error.js';
import type { CatalogOptions } from '../files/catalog.js';
import { activeFiles, type ConfigFile, type FileLayer } from '../files/config-file.js';
import { refuseTwin } from '../files/merge-layers.js';
import { readLayer } from '../files/read-layer.js';
import { classify } from '../files/section-files.js';
import { overLimit } from '../tree/limits.js';
import { leavesOf, mapTree, type Node, toNode } from '../tree/node.js';
import { parsePath, printPath, startsWith } from '../tree/path.js';
import { isMapping, isThenable } from '../tree/plain.js';
import type { Variable } from '../variables/variable.js';
import type { FetchedSource, Source, SourceData } from './source.js';

/** Checks and parses what a source gave. `known` holds the sections that exist without it. */
export function readSource(
  source: Source,
  data: unknown,
  ticket: number,
  options: CatalogOptions,
  known: readonly string[],
): FetchedSource {
  const origin: Origin = { kind: 'source', name: source.name };
  const { files, values } = checkShape(data, origin);
  const { limits } = options;
  if (Object.keys(files).length + Object.keys(values).length > limits.values)
    throw overLimit(limits, 'values', [], origin);
  const sections = new Map<string, { files: FileLayer[]; settings: Variable[] }>();
  const sectionOf = (name: string): { files: FileLayer[]; settings: Variable[] } =>
    sections.get(name) ?? (sections.set(name, { files: [], settings: [] }).get(name) as never);

  const all = classifyNames(Object.keys(files), options, known);
  const seen = new Map<string, ConfigFile>();
  const layers = activeFiles(all, options).map((file) =>
    attempt(() => readFile(file, files[file.path] as string, source, options, seen)),
  );
  for (const layer of throwAll(layers)) sectionOf(layer.file.at[0] as string).files.push(layer);

  for (const [path, value] of Object.entries(values)) {
    if (value === undefined) continue;
    const parsed = attempt(() => parsePath(path));
    if (parsed instanceof ConfigError || parsed.includes(''))
      throw problem('READ', 'a key of values is not a path such as db.port', '', origin);
    const keys = parsed.map(String);
    const node = toNode(value, { origin, limits, keys, patches: true, marks: { isSecret: source.secret } });
    for (const leaf of leavesOf(node)) {
      if (typeof leaf.value === 'string' && Buffer.byteLength(leaf.value) > limits.fileBytes)
        throw overLimit(limits, 'fileBytes', keys, origin);
      if (/^(?:function|symbol)$/.test(typeof leaf.value) || isThenable(leaf.value))
        throw problem('READ', 'the value is not plain data', printPath(keys), origin);
    }
    const content = typeof value === 'string' ? value : { node };
    sectionOf(keys[0] as string).settings.push({ keys, isLoose: false, origin, content, isSecret: source.secret });
  }

  const paths = new Set(all.map(({ path }) => path));
  const unread = Object.keys(files)
    .filter((file) => !paths.has(file))
    .map((file) => ({
      message: `this is not read; it needs the option ${file.includes('/') ? 'nested' : 'extension'}`,
      path: '',
      origin: { ...origin, file },
    }));
  return { ticket, sections, profiles: all.flatMap(({ profile }) => profile ?? []), unread };
}

function checkShape(data: unknown, origin: Origin): Required<SourceData> {
  const { files = {}, values = {}, ...others } = isMapping(data) ? data : { others: true };
  const isRight = isMapping(files) && isMapping(values) && Object.keys(others).length === 0;
  if (isRight && Object.values(files).every((text) => typeof text === 'string'))
    return { files: files as Record<string, string>, values };
  throw problem('READ', 'fetch must resolve to { files, values }: texts by file name, and values by path', '', origin);
}

function classifyNames(paths: readonly string[], options: CatalogOptions, known: readonly string[]): ConfigFile[] {
  const folders = new Map<string, string[]>();
  for (const parts of paths.map((path) => path.split('/'))) {
    if (parts.some((part) => part === '' || part.startsWith('.')) || (parts.length > 1 && !options.nested)) continue;
    const name = parts.pop() as string;
    if (!folders.get(parts.join('/'))?.push(name)) folders.set(parts.join('/'), [name]);
  }
  return [...folders].flatMap(([folder, names]) => {
    const at = folder === '' ? [] : folder.split('/');
    const below = [...folders.keys()]
      .map((each) => each.split('/'))
      .filter((each) => startsWith(each, at))
      .flatMap((each) => each[at.length] ?? []);
    const declared = new Set(at.length === 0 ? options.schemas.keys() : []);
    const files = classify(
      [{ location: sep, at, names }],
      options,
      declared,
      at.length === 0 ? [...known, ...below] : below,
    );
    return files.map((file) => ({ ...file, path: [...at, basename(file.path)].join('/') }));
  });
}

/** As a file on the disk, but with the source's origin. It is never cached, and can include nothing. */
function readFile(
  file: ConfigFile,
  text: string,
  source: Source,
  options: CatalogOptions,
  seen: Map<string, ConfigFile>,
): FileLayer {
  const moved = (origin: Origin | undefined): Origin => ({
    file: file.path,
    ...origin,
    kind: 'source',
    name: source.name,
  });
  const layer = attempt(() => {
    refuseTwin(file, seen);
    if (Buffer.byteLength(text) > options.limits.fileBytes) throw overLimit(options.limits, 'fileBytes', file.at);
    return readLayer(
      file,
      { ...options, cache: undefined, includeRoots: options.includeRoots && [] },
      new Set(),
      text.replace(/^\uFEFF/, ''),
    );
  });
  if (layer instanceof ConfigError)
    throw new ConfigError(
      layer.code,
      layer.issues.map((issue) => ({ ...issue, origin: moved(issue.origin) })),
    );

  const move = (node: Node): Node => ({
    ...node,
    origin: moved(node.origin),
    isSecret: source.secret || node.isSecret,
  });
  return { file, trees: layer.trees.map((tree) => mapTree(tree, move)) };
}
