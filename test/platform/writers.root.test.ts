// Writers in other namespaces and of other users. `npm run test:root` runs these, as root on Linux.
import { execFile } from 'node:child_process';
import { chmodSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { createConfig } from 'yamlfold';
import { tempDir, write } from '../support/jail.js';
import { node, output, ROOT, run, script } from '../support/process.js';

const code = `import { readdirSync, readFileSync } from 'node:fs';
    let outcome = 'written';
    try { yamlfold.edit(yamlfold.createConfig(process.argv[1]), 'db', (file) => file.set('a', 'x'.repeat(process.argv[2])), { to: 'base' }); }
    catch (error) { outcome = error.code + /\\(E\\w+\\)/.exec(error.message); }
    console.log(outcome, readdirSync(process.argv[1]).join(), readFileSync(process.argv[1] + '/db.yaml', 'utf8').trim());`;
const small = 'mount -t tmpfs -o size=8k none other; echo "a: long" > other/db.yaml';

it.each([
  ['a single-file bind mount', 'mount --bind other/db.yaml conf/db.yaml', 1, 'written db.yaml a: x'],
  [
    'the same in a read-only directory',
    `${small}; mount --bind -o ro conf conf; mount --bind other/db.yaml conf/db.yaml`,
    1,
    'written db.yaml a: x',
  ],
  [
    'the same on a full disk',
    `${small}; mount --bind other/db.yaml conf/db.yaml`,
    20_000,
    'WRITE(ENOSPC) db.yaml a: long',
  ],
  [
    'the same from the same disk',
    'mount --bind -o ro conf conf; mount --bind other/db.yaml conf/db.yaml',
    1,
    'written db.yaml a: x',
  ],
  ['a full disk', `${small}; mount --bind other conf`, 20_000, 'WRITE(ENOSPC) db.yaml a: long'],
  ['a read-only mount', 'mount --bind -o ro conf conf', 1, 'WRITE(EROFS) db.yaml a: long'],
])('handles %s', (_, mount, size, expected) => {
  const dir = tempDir({ 'conf/db.yaml': 'a: long\n', 'other/db.yaml': 'a: long\n' });
  const command = ['-m', 'sh', '-ec', `(cd ${dir}; ${mount}); exec "$@"`, 'sh', process.execPath];
  expect(output('unshare', [...command, ...script(code, join(dir, 'conf'), String(size))]).trim()).toBe(expected);
});

/** Makes many edits after `command`, and resolves to the keys of those that returned. */
async function editsUnder(command, dir, name, count) {
  const code = `const config = yamlfold.createConfig(process.argv[1]);
    for (let n = 0; n < ${count}; n++) {
      try {
        yamlfold.edit(config, 'db', (file) => file.set('${name}' + n, n), { to: 'base' });
        console.log('${name}' + n);
      } catch (error) {
        if (error.code !== 'CONFLICT') throw error;
      }
    }`;
  const { stdout } = await promisify(execFile)('unshare', [...command, process.execPath, ...script(code, dir)], {
    cwd: ROOT,
  });
  return stdout.split('\n').filter(Boolean);
}

it('keeps or refuses each edit of two containers that mount one file', async () => {
  const dir = tempDir({ 'host/db.yaml': 'start: 0\n', 'a/db.yaml': '', 'b/db.yaml': '' });
  const mounting = (name) => [
    '-m',
    'sh',
    '-ec',
    `mount --bind ${dir}/host/db.yaml ${dir}/${name}/db.yaml; exec "$@"`,
    'sh',
  ];
  const kept = await Promise.all(['a', 'b'].map((name) => editsUnder(mounting(name), join(dir, name), name, 200)));
  expect(kept.flat().length).toBeGreaterThan(0);
  expect(Object.keys(createConfig(join(dir, 'host')).db).sort()).toEqual([...kept.flat(), 'start'].sort());
});

it('lets writers with one host name in two pid namespaces take turns', async () => {
  const dir = tempDir({ 'db.yaml': '' });
  // The second starts as a child of a shell, so that the two have different process ids.
  const commands = [['-pf'], ['-pf', 'sh', '-c', '/bin/true; "$@"; exit', 'sh']];
  const kept = await Promise.all(commands.map((command, index) => editsUnder(command, dir, `w${index}x`, 30)));
  expect([kept.flat().length, Object.keys(createConfig(dir).db).length]).toEqual([60, 60]);
});

// The parts load while the process is still root, who alone may be able to read the checkout.
const asUser = (uid, change) => `yamlfold.dump({}); yamlfold.validate(yamlfold.createConfig(process.argv[1]));
  process.setgid(${uid}); process.setuid(${uid});
  yamlfold.edit(yamlfold.createConfig(process.argv[1]), 'db', (file) => ${change});`;

it("clears the lock of another user's writer that died", () => {
  const dir = tempDir({ 'db.yaml': 'a: 1' });
  chmodSync(dir, 0o777);
  run(process.execPath, script(asUser(1234, "process.kill(process.pid, 'SIGKILL')"), dir));
  expect(readdirSync(dir)).toContain('.db.local.yaml.lock');
  node(asUser(5678, "file.set('a', 2)"), [dir]);
  expect([createConfig(dir).db.a, readdirSync(dir)]).toEqual([2, ['db.local.yaml', 'db.yaml']]);
});

it('moves such a lock aside if its directory was never shared', () => {
  const dir = tempDir({ 'db.yaml': 'a: 1' });
  chmodSync(dir, 0o777);
  mkdirSync(join(dir, '.db.local.yaml.lock'), 0o755);
  write(dir, { '.db.local.yaml.lock/1-x@elsewhere': '' });
  node(asUser(5678, "file.set('a', 2)"), [dir]);
  expect(createConfig(dir).db.a).toBe(2);
});
