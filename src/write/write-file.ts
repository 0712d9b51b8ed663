// A write splices the file's text and never prints it anew, so every other byte stays. The new text is parsed and
// validated with the other layers before it replaces the old.

import { exists, readBytes } from '../disk/read.js';
import { withLockedFile } from '../disk/replace.js';
import { attempt, type Origin, problem } from '../error.js';
import type { ConfigFile, FileLayer } from '../files/config-file.js';
import { mergeLayers } from '../files/merge-layers.js';
import { readLayer } from '../files/read-layer.js';
import { holdsSecret } from '../secrets/redact.js';
import { Secrecy } from '../secrets/secrecy.js';
import { fields, oneOf } from '../store/check-options.js';
import type { Store } from '../store/store.js';
import { overLimit } from '../tree/limits.js';
import { toValue } from '../tree/node.js';
import { printPath } from '../tree/path.js';
import type { Keys } from '../tree/plain.js';
import { decode } from '../yaml/decode.js';
import { CIPHERTEXT } from '../yaml/yaml-text.js';
import { prepareWrite } from './check-write.js';
import { targetOf } from './target.js';
import { Editor } from './text/editor.js';
import { createEncoder } from './text/file-encoder.js';
import { FileText } from './text/file-text.js';

/** The options of `edit` and `save`. */
export interface WriteOptions {
  /** `name.local.yaml`, which is the default, or `name.yaml`. */
  to?: 'local' | 'base';
}

/**
 * Changes one file of a section, if the section is valid with the change. `change` returns the paths that it set, from
 * the top of the file. The file is read, checked and replaced under a lock.
 */
export function writeFile(
  store: Store,
  at: readonly string[],
  options: WriteOptions,
  change: (editor: Editor) => readonly Keys[],
): void {
  const { settings } = store;
  const { limits } = settings;
  fields({ to: oneOf('local', 'base') })(options, 'options');
  const file = targetOf(store, at, options.to !== 'base');
  const name = at[0] as string;
  const path = printPath(at);
  const origin: Origin = { kind: 'file', file: file.path };
  // Watchers are told what changed, so they need the value from before.
  if (store.watchers.size > 0) attempt(() => store.sharedUnit(store.unitOf(name)));

  const swap = withLockedFile(file.path, path, (replace) => {
    const old = exists(file.path) ? readBytes(file.path, limits, at, origin) : undefined;
    const decoded = decode(old ?? Buffer.alloc(0), old?.length ? settings.encoding : undefined, at, origin);
    const encode = createEncoder(decoded);
    const isExact = !old || encode(decoded.text)?.equals(old);
    const refusal = isExact ? whyNotEditable(file, decoded.text) : 'its encoding cannot be written back exactly';
    if (refusal) throw problem('WRITE', refusal, path, origin);

    const canEncode = (text: string): boolean => encode(text) !== undefined;
    const content = new FileText(decoded.text, { path: file.path, at: file.at, parsing: settings.parsing, canEncode });
    const edited = change(new Editor(content)).map((keys) => [...file.at, ...keys]);
    const bytes = encode(content.raw) as Buffer;
    if (bytes.length > limits.fileBytes) throw overLimit(limits, 'fileBytes', at, origin);
    if (!old && content.raw === '') return undefined;

    const layer = readLayer(file, { ...settings, cache: undefined }, store.inventory.opened, content.raw);
    const prepared = prepareWrite(store, { name, layer, text: content.raw, edited });
    if (content.raw !== decoded.text)
      replace({ old, bytes, isPrivate: !old && file.isLocal && hasSecret(store, name, layer) });
    return prepared;
  });
  swap?.();
}

function whyNotEditable({ dialect }: ConfigFile, text: string): string | undefined {
  const isEncrypted = text.split('\n').some((line) => line.includes(CIPHERTEXT) && !line.trimStart().startsWith('#'));
  return isEncrypted ? 'the file is encrypted; change it with sops' : dialect?.whyNotEditable?.(text);
}

function hasSecret({ settings }: Store, name: string, layer: FileLayer): boolean {
  const tree = mergeLayers(name, [layer]);
  return tree !== undefined && holdsSecret(toValue(tree), [name], tree, new Secrecy(settings, [name], tree));
}
