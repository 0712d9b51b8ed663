import { displayOrigin } from '../core/errors.js';
import { findOrThrow, findRedacted } from '../core/store/lookup.js';
import type { Store } from '../core/store/store.js';
import { parsePath } from '../core/tree/path.js';
import { explainKeys } from '../operations/explain/explain.js';
import { toYaml } from '../operations/write/dump.js';
import type { Context } from './context.js';
import type { Output } from './terminal.js';
import { inline, toJson } from './values.js';

export interface PrintFlags {
  readonly format: 'yaml' | 'json' | 'flat';
  readonly reveal?: boolean;
}

export async function printCommand(context: Context, flags: PrintFlags, path?: string): Promise<void> {
  await context.showing((store) => show(context.out, store, flags, path));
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
    format === 'json' ? `${toJson(value)}\n` : toYaml(value, { tags: Object.fromEntries(store.settings.tags) }, true),
  );
}
