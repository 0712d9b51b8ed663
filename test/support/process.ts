import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export function run(command, args, options = {}) {
  const { status, stdout, stderr } = spawnSync(command, args, {
    cwd: ROOT,
    encoding: 'utf8',
    timeout: 100_000,
    ...options,
  });
  return { status, stdout, stderr };
}

/** Arguments for node that run `code` as a module, with the package's exports in scope as `yamlfold`. */
export function script(code, ...args) {
  return ['--input-type=module', '-e', `import * as yamlfold from 'yamlfold';\n${code}`, ...args];
}

/** What a command prints, if it succeeds. */
export function output(command, args, options) {
  const { status, stdout, stderr } = run(command, args, options);
  if (status !== 0) throw new Error(`exit ${status}\n${stdout}\n${stderr}`);
  return stdout;
}

export function node(code, args = [], flags = []) {
  return output(process.execPath, [...flags, ...script(code, ...args)]).trim();
}
