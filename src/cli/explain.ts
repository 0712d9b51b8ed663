import { displayOrigin, parsePath, type Store } from '#core';
import { explainKeys } from '#operations/explain';
import type { Output } from '../common/terminal.js';
import type { Context } from './context.js';
import { inline, toJson } from './values.js';

export interface ExplainFlags {
  readonly format: 'text' | 'json';
  readonly reveal?: boolean;
}

/** A longer value does not push the origins of the others off the screen. */
const WIDEST_COLUMN = 28;

export async function explainCommand(context: Context, flags: ExplainFlags, path: string): Promise<void> {
  await context.withLenientStore((store) => show(context.out, store, flags, path));
}

function show(out: Output, store: Store, { format, reveal = false }: ExplainFlags, path: string): void {
  const leaves = explainKeys(store, parsePath(path), reveal);
  if (format === 'json') return out.lines([toJson(leaves)]);

  const blocks = leaves.map((leaf) => {
    const rows = [leaf, ...leaf.shadowed].map(({ value, origin }) => [inline(value), displayOrigin(origin)] as const);
    const width = Math.max(0, ...rows.map(([value]) => value.length).filter((length) => length <= WIDEST_COLUMN));
    const lines = rows.map(([value, origin], index) => {
      const gap = value.length > WIDEST_COLUMN ? `\n${' '.repeat(width + 9)}` : ' '.repeat(width - value.length + 2);
      return index === 0
        ? `  is   ${out.paint('green', value)}${gap}${origin}`
        : out.paint('dim', `  over ${value}${gap}${origin}`);
    });
    return [out.paint('bold', leaf.path), ...lines].join('\n');
  });
  out.lines(blocks);
}
