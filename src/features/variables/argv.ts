import { type Origin, parsePath, printPath, problem, quietly } from '#core';
import type { Variable, VariableLayer } from './variable.js';

const FLAG = '--set';
// The first = that is not inside a quoted key.
const ASSIGNMENT = /^((?:[^=[]|\[(?:"(?:[^"\\]|\\.)*"|'[^']*'|\d+)\]){1,4096})=/;

/** A layer for each `--set path=value`, so that a later one wins. `--` ends the options. */
export function argvLayers(argv: readonly string[]): VariableLayer[] {
  const layers: VariableLayer[] = [];
  for (let index = 0; index < argv.length && argv[index] !== '--'; index++) {
    const argument = argv[index] as string;
    if (argument !== FLAG && !argument.startsWith(`${FLAG}=`)) continue;
    const assignment = argument === FLAG ? (argv[++index] ?? '') : argument.slice(FLAG.length + 1);
    layers.push([toVariable(assignment, layers.length + 1)]);
  }
  return layers;
}

function toVariable(assignment: string, count: number): Variable {
  const [start, path] = ASSIGNMENT.exec(assignment) ?? [];
  const keys = path === undefined ? undefined : quietly(() => parsePath(path));
  if (start === undefined || !keys) {
    // The argument is not repeated: it may be a password that a space cut off from its path.
    const message = `${FLAG} number ${count} is not path=value, as in ${FLAG} db.port=5432`;
    throw problem('USAGE', message, '', { kind: 'argv', name: FLAG });
  }
  const origin: Origin = { kind: 'argv', name: `${FLAG} ${printPath(keys)}` };
  return { keys: keys.map(String), ignoresCase: false, origin, content: assignment.slice(start.length) };
}
