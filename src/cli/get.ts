import { findOrThrow, parsePath } from '#core';
import type { Context } from './context.js';
import { forScript } from './values.js';

export async function getCommand(context: Context, _flags: object, path: string): Promise<void> {
  context.out.lines([forScript(findOrThrow(await context.open(), parsePath(path)))]);
}
