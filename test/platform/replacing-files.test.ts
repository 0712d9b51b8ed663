import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, chownSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { createConfig, edit } from 'yamlfold';
import { jail, tempDir } from '../support/jail.js';
import { retryWhileHeld } from '../../src/platform/disk/retry.js';
import { isWindows, needsUnix } from '../support/platform.js';
import { node, ROOT, script } from '../support/process.js';

const setA = (file) => file.set('a', 2);
const modeOf = (...path) => statSync(join(...path)).mode & 0o777;
const isRoot = process.getuid?.() === 0;

function start(code, ...args) {
  const child = spawn(process.execPath, script(code, ...args), { cwd: ROOT, stdio: ['ignore', 'pipe', 'inherit'] });
  onTestFinished(() => void child.kill('SIGKILL'));
  return child;
}

it('keeps the mode, the owner and a symbolic link', () => {
  needsUnix('file modes, owners and symbolic links');
  const real = join(tempDir({ 'real.yaml': 'a: 1\n' }), 'real.yaml');
  const { config, dir } = jail({});
  symlinkSync(real, join(dir, 'db.local.yaml'));
  if (isRoot) chownSync(real, 1234, 5678);
  for (const mode of [0o600, 0o664]) {
    chmodSync(real, mode);
    const { uid, gid } = statSync(real);
    edit(config, 'db', (file) => file.set('a', mode));
    expect([modeOf(real), statSync(real), readFileSync(real, 'utf8')]).toMatchObject([
      mode,
      { uid, gid },
      `a: ${mode}\n`,
    ]);
  }
  expect(lstatSync(join(dir, 'db.local.yaml')).isSymbolicLink()).toBe(true);
});

it('makes a new local file private if it holds a secret', () => {
  needsUnix('file modes');
  const { config, dir } = jail({ usual: '' });
  edit(config, 'plain', setA);
  edit(config, 'key', (file) => file.set('user.pass', 'x'));
  edit(config, 'url', (file) => file.set('url', 'x://u:p@h'));
  expect(['plain', 'key', 'url'].map((name) => modeOf(dir, `${name}.local.yaml`))).toEqual([
    modeOf(dir, 'usual'),
    0o600,
    0o600,
  ]);
});

// A writer whose own clock is off sees what it would on a file server whose clock is.
it.each([0, 5000])('loses no edit of four writers, with a clock that is %i ms off', async (skew) => {
  const dir = tempDir();
  const code = `const now = Date.now; Date.now = () => now() + ${skew};
    const config = yamlfold.createConfig(process.argv[1]);
    for (let n = 0; n < 25; n++) yamlfold.edit(config, 'db', (file) => file.set(process.argv[2] + n, n));`;
  const exits = await Promise.all(['a', 'b', 'c', 'd'].map((name) => once(start(code, dir, name), 'exit')));
  expect(exits.map(([status]) => status)).toEqual([0, 0, 0, 0]);
  expect([Object.keys(createConfig(dir).db).length, readdirSync(dir)]).toEqual([100, ['db.local.yaml']]);
});

it('outlives writers that are killed', async () => {
  const dir = tempDir({ 'db.local.yaml': `a: 0\nb: 0\nfiller: ${'x'.repeat(200_000)}\nlast: true\n` });
  const code = `import { writeSync } from 'node:fs';
    const config = yamlfold.createConfig(process.argv[1]);
    for (let n = 1; ; n++) {
      yamlfold.edit(config, 'db', (file) => { file.set('a', n); file.set('b', n); writeSync(1, '.'); });
    }`;
  let locksLeft = 0;
  for (let round = 0; round < 12; round++) {
    const child = start(code, dir);
    await once(child.stdout, 'data');
    // The delay only picks the moment of the kill.
    setTimeout(() => child.kill('SIGKILL'), (round * 7) % 30);
    await once(child, 'exit');
    locksLeft += readdirSync(dir).length - 1;
    const config = createConfig(dir);
    expect(config.db).toMatchObject({ b: config.db.a, last: true });
    edit(config, 'db', (file) => file.set('round', round));
    expect(readdirSync(dir)).toEqual(['db.local.yaml']);
  }
  expect(locksLeft).toBeGreaterThan(0);
});

it('takes over from a writer that hangs, which then cannot write', async () => {
  needsUnix('SIGSTOP');
  const { config, dir } = jail({ 'db.local.yaml': 'a: 1\n' });
  const code = `import { writeSync } from 'node:fs';
    try {
      yamlfold.edit(yamlfold.createConfig(process.argv[1]), 'db', (file) => { file.set('late', 1); writeSync(1, '.'); process.kill(process.pid, 'SIGSTOP'); });
    } catch (error) { process.exitCode = error.code === 'CONFLICT' ? 7 : 1; }`;
  const child = start(code, dir);
  await once(child.stdout, 'data');
  edit(config, 'db', setA);
  child.kill('SIGCONT');
  expect([(await once(child, 'exit'))[0], readFileSync(join(dir, 'db.local.yaml'), 'utf8')]).toEqual([7, 'a: 2\n']);
});

it("writes under Node's permission model, and keeps the mode", () => {
  const dir = tempDir({ 'db.yaml': 'a: 1\n' });
  chmodSync(join(dir, 'db.yaml'), 0o640);
  const mode = isWindows ? 0o666 : 0o640;
  const flag = process.allowedNodeEnvironmentFlags.has('--permission') ? '--permission' : '--experimental-permission';
  const code = `const config = yamlfold.createConfig(process.argv[1]);
    for (const to of ['base', 'local']) yamlfold.edit(config, 'db', (file) => file.set('a', to), { to });`;
  node(code, [dir], [flag, '--allow-fs-read=*', `--allow-fs-write=${dir}`]);
  expect([readFileSync(join(dir, 'db.yaml'), 'utf8'), modeOf(dir, 'db.yaml'), createConfig(dir).db.a]).toEqual([
    'a: base\n',
    mode,
    'local',
  ]);
});

it('writes a new .json file as JSON', () => {
  const { config, dir } = jail({ 'a.json': '{"x": 1}' }, { extension: '.json' });
  edit(config, 'a', (file) => file.set('x', 2));
  edit(config, 'a', (file) => file.set('y', { z: ['s', null] }));
  expect(JSON.parse(readFileSync(join(dir, 'a.local.json'), 'utf8'))).toEqual({ x: 2, y: { z: ['s', null] } });
});

// No test can make a virus scanner hold a file, so this checks the rule itself.
it.each([
  ['win32', 'EPERM', 3],
  ['win32', 'ENOSPC', 1],
  ['linux', 'EPERM', 1],
])('on %s, tries a call that gives %s twice %i times', (platform, code, expected) => {
  let calls = 0;
  const held = () => {
    if (++calls < 3) throw Object.assign(new Error(code), { code });
  };
  if (expected === 3) retryWhileHeld(held, platform);
  else expect(() => retryWhileHeld(held, platform)).toThrow(code);
  expect(calls).toBe(expected);
});
