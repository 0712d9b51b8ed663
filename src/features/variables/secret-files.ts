import type { FileSystem } from '#core';
import { join } from '../../platform/host/path.js';
import type { Variable } from './variable.js';

/** One file for each secret, named by its key. */
export function secretVariables(fs: FileSystem, directory: string): Variable[] {
  return (fs.list(directory) ?? []).map((name) => {
    const keys = name.split(name.includes('__') ? '__' : '.');
    const file = join(directory, name);
    const ignoresCase = name === name.toUpperCase();
    return { keys, ignoresCase, isBare: keys.length === 1, origin: { kind: 'secret', file }, content: { file } };
  });
}
