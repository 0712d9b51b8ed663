import { join } from 'node:path';
import { Directory } from '../disk/scan.js';
import type { Variable } from './variable.js';

/** One file for each secret, named by its key. */
export function secretVariables(directory: string): Variable[] {
  return (new Directory(directory).list() ?? []).map((name) => {
    const keys = name.split(name.includes('__') ? '__' : '.');
    const file = join(directory, name);
    const isLoose = name === name.toUpperCase();
    return { keys, isLoose, isBare: keys.length === 1, origin: { kind: 'secret', file }, content: { file } };
  });
}
