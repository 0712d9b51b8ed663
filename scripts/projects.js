// Projects in a scratch directory that install the packed package as a user would. They need the npm registry.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'yamlfold-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

function optionsFor(cwd) {
  const quiet = { NO_COLOR: '1', DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1', NEXT_TELEMETRY_DISABLED: '1' };
  return { cwd, encoding: 'utf8', stdio: 'pipe', env: { ...process.env, ...quiet } };
}

export function run(cwd, command, ...args) {
  return execFileSync(command, args, optionsFor(cwd));
}

/** All that a program prints, on both of its streams. It throws if the program fails. */
export function outputOf(cwd, command, ...args) {
  const { status, stdout, stderr } = spawnSync(command, args, { ...optionsFor(cwd), timeout: 120_000 });
  if (status !== 0) throw new Error(`${command} ended with ${status}: ${stdout}${stderr}`);
  return stdout + stderr;
}

export function project(name, files, packages = []) {
  const dir = join(scratch, name);
  for (const [file, text] of Object.entries({ 'package.json': '{}', ...files })) {
    mkdirSync(dirname(join(dir, file)), { recursive: true });
    writeFileSync(join(dir, file), text);
  }
  if (packages.length > 0) run(dir, 'npm', 'install', '--no-audit', '--no-fund', ...packages);
  return dir;
}

/** Builds and packs the package, and returns the path of the tarball. */
export function pack() {
  run(root, 'npm', 'pack', '--pack-destination', scratch);
  return join(
    scratch,
    readdirSync(scratch).find((name) => name.endsWith('.tgz')),
  );
}
