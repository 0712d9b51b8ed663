// Replacements for Node's own functions, on a host that lacks them.

import { dequal } from 'dequal';
import * as pathe from 'pathe';
import { unlessItThrows } from './built-in.js';

export type Paths = Record<
  'basename' | 'dirname' | 'extname' | 'join' | 'relative' | 'resolve',
  (...parts: string[]) => string
> & {
  isAbsolute(path: string): boolean;
};

export function portablePaths(): Paths {
  return {
    basename: pathe.basename,
    dirname: pathe.dirname,
    extname: pathe.extname,
    isAbsolute: pathe.isAbsolute,
    join: pathe.join,
    relative: pathe.relative,
    resolve: (...parts) => pathe.resolve('/', ...parts),
  };
}

export function portableEqual(a: unknown, b: unknown): boolean {
  // An instance that contains itself overflows the call stack.
  return unlessItThrows(() => dequal(a, b)) ?? false;
}
