import { join } from 'node:path';
import { Directory } from '../disk/scan.js';
import type { Variable, VariableLayer } from './variable.js';

/** One file for each secret. A name with no separator belongs to something else that shares the mount. */
export function secretsLayer(directory: string): VariableLayer {
  return (new Directory(directory).list() ?? []).flatMap((name): Variable[] => {
    const keys = name.split(name.includes('__') ? '__' : '.');
    const file = join(directory, name);
    const isLoose = name === name.toUpperCase();
    return keys.length < 2 ? [] : [{ keys, isLoose, origin: { kind: 'secret', file }, content: { file } }];
  });
}
