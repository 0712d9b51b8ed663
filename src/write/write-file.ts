import { basename, join } from 'node:path';
import { exists, readBytes } from '../disk/read.js';
import { withLockedFile } from '../disk/replace.js';
import type { Directory } from '../disk/scan.js';
import { attempt, ConfigError, type Issue, type Origin, problem } from '../error.js';
import { type ConfigFile, extensionOf } from '../layers/catalog.js';
import { type FileLayer, fileLayers, toTrees } from '../layers/files.js';
import { type Outside, readOutside } from '../layers/outside.js';
import { loadedNames, prepareSwap } from '../live/reload.js';
import { holdsSecret } from '../secrets/redact.js';
import { secrecyOf } from '../secrets/secrecy.js';
import { fields, must, oneOf } from '../store/check-options.js';
import type { Pipeline, PipelineInput } from '../store/pipeline.js';
import type { Store } from '../store/store.js';
import type { Change } from '../tree/diff.js';
import { overLimit } from '../tree/limits.js';
import { toValue } from '../tree/node.js';
import { parsePath, printPath, startsWith } from '../tree/path.js';
import type { Keys } from '../tree/plain.js';
import { decode } from '../yaml/decode.js';
import { Editor } from './text/editor.js';
import { createEncoder } from './text/file-encoder.js';
import { FileText } from './text/file-text.js';

export interface WriteOptions {
  /** `name.local.yaml`, which is the default, or `name.yaml`. */
  to?: 'local' | 'base';
}

const aFileStem = must(
  'a file name without its extension',
  (name) => typeof name === 'string' && /^[^./\\\0][^/\\\0]*$/.test(name),
);

/**
 * Changes one file of a section, if the section is valid with the change. `change` returns the paths that it set. The
 * file is read, checked and replaced under a lock.
 */
export function writeFile(
  store: Store,
  name: string,
  options: WriteOptions,
  change: (editor: Editor) => readonly Keys[],
): void {
  const { settings } = store;
  fields({ to: oneOf('local', 'base') })(options, 'options');
  const file = targetOf(store, name, options.to !== 'base');
  const path = printPath([name]);
  const origin: Origin = { kind: 'file', file: file.path };
  // Watchers are told what changed, so they need the value from before.
  if (store.watchers.size > 0) attempt(() => store.sharedSection(name));

  const swap = withLockedFile(file.path, path, (replace) => {
    const old = exists(file.path) ? readBytes(file.path, settings.limits, [name], origin) : undefined;
    const decoded = decode(old ?? Buffer.alloc(0), old?.length ? settings.encoding : undefined, [name], origin);
    const encode = createEncoder(decoded);
    if (old && !encode(decoded.text)?.equals(old))
      throw problem('WRITE', 'its encoding cannot be written back exactly', path, origin);

    const canEncode = (text: string): boolean => encode(text) !== undefined;
    const content = new FileText(decoded.text, {
      path: file.path,
      section: name,
      parsing: settings.parsing,
      canEncode,
    });
    const edited = change(new Editor(content));
    const bytes = encode(content.raw) as Buffer;
    if (bytes.length > settings.limits.fileBytes) throw overLimit(settings.limits, 'fileBytes', [name], origin);
    if (!old && content.raw === '') return undefined;

    const layer: FileLayer = { file, trees: toTrees(content.raw, file, { ...settings, cache: undefined }) };
    const prepared = prepare(store, layer, edited);
    if (content.raw !== decoded.text)
      replace({ old, bytes, isPrivate: !old && file.isLocal && hasSecret(store, layer) });
    return prepared;
  });
  swap?.();
}

/** The file of that layer, or a new one beside the section's highest file. */
export function targetOf({ catalog, settings }: Store, name: string, isLocal: boolean): ConfigFile {
  aFileStem(name, 'the section');
  if (isLocal && !settings.local) throw problem('USAGE', "local files are switched off; pass to: 'base'");
  catalog.requireDirectory();
  const files = catalog.list().sections.get(name) ?? [];
  const existing = files.findLast((file) => file.isLocal === isLocal && file.profile === undefined);
  if (existing) return existing;

  const sibling = files.at(-1);
  const directory = sibling?.directory ?? (catalog.directories().findLast((each) => each.exists()) as Directory).path;
  const extension = (sibling && extensionOf(sibling.path, settings.extensions)) ?? settings.extensions[0];
  const path = join(directory, `${name}${isLocal ? '.local' : ''}${extension}`);
  const { sections } = catalog.listWith(path);
  const file = sections.get(name)?.find((each) => each.path === path);
  if (file && file.isLocal === isLocal) return file;
  throw problem('USAGE', `${basename(path)} would be an overlay of another section`);
}

/** Runs the ordinary pipeline with the new file in place of the old. */
function prepare(store: Store, layer: FileLayer, edited: readonly Keys[]): () => Change[] {
  const { settings, catalog, slots } = store;
  const { section: name, path } = layer.file;
  const files = catalog.listWith(path).sections.get(name) ?? [];
  const layers = fileLayers(files, settings, layer);
  const has = (other: string): boolean => other === name || store.has(other, [...store.overrides]);
  const pipelineWith = (own: readonly FileLayer[], input: Partial<PipelineInput> = {}): Pipeline =>
    store.pipeline({
      has,
      readFiles: (other) => (other === name ? own : store.readFiles(other)),
      remembered: (other) => (other === name ? undefined : slots.get(other)?.sources),
      ...input,
    });

  const dependents = loadedNames(store).filter((other) => slots.get(other)?.section?.refs.includes(name));
  const swap = prepareSwap(store, pipelineWith(layers), [name, ...dependents], has);

  // A higher layer can hide a wrong value here, which would then break the next machine that lacks that layer.
  const readBare = (): Outside => ({ ...readOutside(settings), layers: [] });
  const bare = pipelineWith(layers.slice(0, layers.indexOf(layer) + 1), { overrides: [], readOutside: readBare });
  const failure = attempt(() => bare.section(name, undefined));
  const isEdited = (issue: Issue): boolean =>
    issue.origin?.file === path && edited.some((keys) => startsWith(parsePath(issue.path), [name, ...keys]));
  const hidden = failure instanceof ConfigError ? failure.issues.filter(isEdited) : [];
  if (hidden.length > 0) throw new ConfigError('INVALID', hidden);
  return swap;
}

function hasSecret({ settings }: Store, { file: { section }, trees }: FileLayer): boolean {
  return trees.some((tree) => holdsSecret(toValue(tree), [section], tree, secrecyOf(section, settings, tree)));
}
