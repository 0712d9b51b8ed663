import { join } from 'node:path';
import { ROOT, run } from './process.js';
import { project } from './project.js';

export const BIN = join(ROOT, 'dist/cli.js');

/** A project with these files, and a function that runs the built bin in it. An argument may be a list of words. */
export function shell(files) {
  const dir = project(files);
  const yamlfold = (words, env = {}) =>
    run(process.execPath, [BIN, ...(Array.isArray(words) ? words : words.split(' '))], { cwd: dir, env });
  return { dir, yamlfold };
}
