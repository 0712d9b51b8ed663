import { displayOrigin, findOrThrow, parsePath, type Store } from '#core';
import { findRedacted } from '#features/secrets';
import { explainKeys } from '#operations/explain';
import { toYaml } from '#operations/write';
import type { Output } from '../common/terminal.js';
import { tagsOf } from '../formats/options.js';
import type { Context } from './context.js';
import { inline, toJson } from './values.js';

export interface PrintFlags {
  readonly format: 'yaml' | 'json' | 'flat';
  readonly reveal?: boolean;
}

export async function printCommand(context: Context, flags: PrintFlags, path?: string): Promise<void> {
  await context.withLenientStore((store) => show(context.out, store, flags, path));
}

function show(out: Output, store: Store, { format, reveal = false }: PrintFlags, path: string | undefined): void {
  const keys = path ? parsePath(path) : [];
  if (format === 'flat') {
    const leaves = explainKeys(store, keys, reveal);
    return out.lines(
      leaves.map(
        (leaf) => `${leaf.path} = ${inline(leaf.value)}  ${out.paint('dim', `# ${displayOrigin(leaf.origin)}`)}`,
      ),
    );
  }
  const value = reveal ? findOrThrow(store, keys) : findRedacted(store, keys);
  out.write(
    format === 'json'
      ? `${toJson(value)}\n`
      : toYaml(value, { tags: Object.fromEntries(tagsOf(store.settings)) }, true),
  );
}
