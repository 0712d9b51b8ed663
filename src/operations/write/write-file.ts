// A write replaces parts of the file's text and never prints the whole file again, so every other byte stays. The new
// text is parsed and validated with the other layers before it replaces the old text.

import {
  attempt,
  type ConfigFile,
  decode,
  exists,
  fields,
  type FileLayer,
  type Keys,
  leavesOf,
  mergeLayers,
  NO_DISK,
  type Node,
  oneOf,
  type Origin,
  overLimit,
  Pipeline,
  printPath,
  problem,
  quietly,
  readLayer,
  type Store,
  toValue,
  withLineFeeds,
} from '#core';
import { Includes } from '#features/includes';
import { holdsSecret, Secrecy } from '#features/secrets';
import { parseJson } from '#formats/json';
import { parseYaml } from '#formats/yaml-parser';
import { isSameTree } from '../../common/same.js';
import { formatOf, withoutCache } from '../../formats/options.js';
import { isJsonFile, isStrictJson } from '../../formats/text/json-lexeme.js';
import { CIPHERTEXT, type ParseOptions, YamlText } from '../../formats/text/yaml-text.js';
import { Disk } from '../../platform/disk/disk.js';
import { withLockedFile } from '../../platform/disk/replace.js';
import { hasDisk } from '../../platform/host/process.js';
import { prepareWrite } from './check-write.js';
import { targetOf } from './target.js';
import { Editor } from './text/editor.js';
import { createEncoder } from './text/file-encoder.js';
import { FileText } from './text/file-text.js';
import { WriteBack } from './write-back.js';
import { type Request, throwIfRuleIsBroken } from './write-rules.js';

/** The options of `edit` and `save`. */
export interface WriteOptions {
  /** The file to write: `'local'` for `name.local.yaml`, which is the default, or `'base'` for `name.yaml`. */
  to?: 'local' | 'base';
}

/**
 * Changes one file of a section, if the section is valid with the change. `change` notes what it does in
 * `request`, with paths from the top of the file. The file is read, checked and replaced under a lock.
 */
export function writeFile(
  store: Store,
  at: readonly string[],
  options: WriteOptions,
  change: (editor: Editor, writeBack: WriteBack, request: Request) => void,
): void {
  const { settings } = store;
  const { limits } = settings;
  const { parsing } = formatOf(settings);
  fields({ to: oneOf('local', 'base') })(options, 'options');
  if (!hasDisk()) throw problem('WRITE', `nothing can be written: ${NO_DISK}`, printPath(at));
  const file = targetOf(store, at, options.to !== 'base');
  const name = at[0] as string;
  const path = printPath(at);
  const origin: Origin = { kind: 'file', file: file.path };
  if (settings.fs.isEmbedded(file.path))
    throw problem('WRITE', 'this location is embedded in the program; change its source, and build again', path, {
      kind: 'file',
      file: settings.fs.nameOf(file.path),
    });
  if (formatOf(settings).parserFor(file.path))
    throw problem(
      'WRITE',
      'only YAML and JSON can be edited, and one of options.parsers reads this file',
      path,
      origin,
    );
  // Watchers are told what changed, so they need the value from before.
  if (store.watchers.size > 0) attempt(() => store.sharedUnit(store.unitOf(name)));

  const swap = withLockedFile(file.path, path, (replace) => {
    const disk = new Disk();
    const old = exists(disk, file.path) ? disk.read(file.path, limits, at, origin) : undefined;
    const decoded = decode(old ?? Buffer.alloc(0), old?.length ? settings.encoding : undefined, at, origin);
    const encode = createEncoder(decoded);
    const isExact = !old || encode(decoded.text)?.equals(old);
    const refusal = isExact
      ? whyNotEditable(file, decoded.text, parsing)
      : 'its encoding cannot be written back exactly';
    if (refusal) throw problem('WRITE', refusal, path, origin);

    const canEncode = (text: string): boolean => encode(text) !== undefined;

    const includes = parsing.includes ? new Includes(settings, store.inventory.opened) : undefined;
    const expandMerges = (tree: Node): Node => includes?.expandMerges(tree, file.path, file.at) ?? tree;
    const content = new FileText(decoded.text, { path: file.path, at: file.at, parsing, expandMerges, canEncode });
    const editor = new Editor(content);
    const treesOf = (): Node[] => content.documents.flatMap(({ tree }) => tree ?? []);
    const before = { trees: treesOf(), pipeline: new Pipeline(settings, store.inventory.candidate()) };
    if (
      before.trees.some((tree) =>
        leavesOf(tree).some(({ value }) => typeof value === 'string' && value.startsWith(CIPHERTEXT)),
      )
    )
      throw problem('WRITE', 'the file is encrypted; change it with sops', path, origin);
    const writeBack = new WriteBack(store, editor, file, name, before.pipeline);
    const asked: Request = { set: [], removed: [], appended: [] };
    change(editor, writeBack, asked);
    const fromTop = (paths: Keys[]): Keys[] => paths.map((keys) => [...file.at, ...keys]);
    const request = { set: fromTop(asked.set), removed: fromTop(asked.removed), appended: fromTop(asked.appended) };
    const bytes = encode(content.raw) as Buffer;
    if (bytes.length > limits.fileBytes) throw overLimit(limits, 'fileBytes', at, origin);
    if (!old && content.raw === '') return undefined;
    if (isJsonFile(file.path) && isPlainJson(decoded.text) && !isPlainJson(content.raw))
      throw problem('WRITE', NOT_IN_JSON, path, origin);

    const layer = readLayer({ ...file, text: content.raw }, withoutCache(settings), store.inventory.opened);
    const check = (pipeline: Pipeline): void =>
      throwIfRuleIsBroken({
        store,
        name,
        target: file,
        request,
        nested: writeBack.nested,
        before,
        after: { trees: treesOf(), pipeline },
      });
    const edited = [...request.set, ...request.appended];
    const prepared = prepareWrite(store, { name, layer, text: content.raw, edited, before: before.pipeline, check });
    if (content.raw !== decoded.text)
      replace({ old, bytes, isPrivate: !old && file.isLocal && hasSecret(store, name, layer) });
    return prepared;
  });
  swap?.();
}

const NOT_IN_JSON =
  'JSON has no comments, tags, dates, binary data or infinite numbers, so this edit would break the file';

function isPlainJson(text: string): boolean {
  return text.trim() === '' || isStrictJson(text);
}

function whyNotEditable({ path, format }: ConfigFile, text: string, parsing: ParseOptions): string | undefined {
  if (!isJsonFile(path) || isPlainJson(text)) return format?.whyNotEditable;
  // The editor reads the file as YAML, to which a `//` comment is text.
  const source = new YamlText(withLineFeeds(text), path, [], parsing);
  const [[asJson], asYaml] = [parseJson(source), quietly(() => parseYaml(source))];
  const isSame = asYaml && isSameTree(asJson, asYaml[0]);
  return isSame ? undefined : 'only plain JSON can be edited, and this has comments or other JSON5';
}

function hasSecret({ settings }: Store, name: string, layer: FileLayer): boolean {
  const tree = mergeLayers(name, [layer]);
  return tree !== undefined && holdsSecret(toValue(tree), [name], tree, new Secrecy(settings, [name], tree));
}
