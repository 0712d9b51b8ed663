// Installs the package as a user would, and runs the README's first example. Needs the npm registry.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { commands, files, printed } from './example.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'yamlfold-proof-'));

const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe', env: { ...process.env, NO_COLOR: '1' } });

function project(name, content, packages = []) {
  const dir = join(scratch, name);
  for (const [file, text] of Object.entries({ 'package.json': '{}', ...content })) {
    mkdirSync(dirname(join(dir, file)), { recursive: true });
    writeFileSync(join(dir, file), text);
  }
  if (packages.length > 0) run(dir, 'npm', 'install', '--no-audit', '--no-fund', ...packages);
  return dir;
}

function check(title, action, expected = printed) {
  try {
    const actual = action();
    if (actual !== expected) throw new Error(`printed ${JSON.stringify(actual)}`);
    console.log(`ok      ${title}`);
  } catch (error) {
    console.log(`FAILED  ${title}: ${error.message}`);
    process.exitCode = 1;
  }
}

try {
  run(root, 'npm', 'pack', '--pack-destination', scratch);
  const tarball = join(scratch, readdirSync(scratch)[0]);
  const packed = project('packed', files, [tarball, 'zod@4']);
  const cloned = project('cloned', files, [`git+${pathToFileURL(root)}`, 'zod@4']);
  for (const main of ['main.mjs', 'main.cjs']) {
    check(`from npm pack, ${main}`, () => run(packed, process.execPath, main));
    check(`from a git URL, ${main}`, () => run(cloned, process.execPath, main));
  }
  for (const [command, expected] of commands) check(command, () => run(packed, 'sh', '-c', command), expected);
} finally {
  rmSync(scratch, { recursive: true });
}
