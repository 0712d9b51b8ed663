import { renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createConfig, reload, watch } from 'yamlfold';
import { z } from 'zod';
import { tempDir, write } from '../../support/jail.js';
import { isWindows, needsUnix } from '../../support/platform.js';
import { node } from '../../support/process.js';

const until = (check) => vi.waitFor(check, { timeout: 20_000, interval: 10 });
const change = (before, after, path = 'db.n') => ({ path, before, after });

function relink(dir, name, target) {
  needsUnix('symbolic links');
  symlinkSync(target, join(dir, '..next'));
  renameSync(join(dir, '..next'), join(dir, name));
}

describe.each([{ poll: false }, { poll: 20 }])('with poll: $poll', ({ poll }) => {
  /** Watches `conf` in a new directory, after `db` has been read. */
  async function watched(files = { 'conf/db.yaml': 'n: 1' }, { prepare, options, ...callbacks } = {}) {
    const dir = tempDir(files);
    prepare?.(dir);
    const config = createConfig(join(dir, 'conf'), options?.(dir));
    config.db.n;
    const [changes, errors] = [[], []];
    const watcher = await watch(config, {
      poll,
      onChange: (each) => changes.push(each),
      onError: (error) => errors.push(error),
      ...callbacks,
    });
    onTestFinished(() => watcher.close());
    const set = async (text, n) => {
      write(dir, { 'conf/db.yaml': text });
      await until(() => expect(config.db.n).toBe(n));
    };
    return { dir, config, watcher, changes, errors, set };
  }

  it.each(['db.yaml', 'db.local.yaml'])(
    'sees one change when %s is truncated and written 100 ms later',
    async (name) => {
      const { dir, changes, errors } = await watched({ 'conf/db.yaml': 'n: 0', [`conf/${name}`]: 'n: 1' });
      write(dir, { [`conf/${name}`]: '' });
      // The delay is the slow writer itself.
      setTimeout(() => write(dir, { [`conf/${name}`]: 'n: 2' }), 100);
      await until(() => expect(changes).not.toEqual([]));
      expect([changes, errors]).toEqual([[[change(1, 2)]], []]);
    },
  );

  it.each([
    ['broken', 'n: [', 'SYNTAX'],
    ['refused by the schema', 'n: x', 'INVALID'],
    ['empty', '', 'READ'],
  ])('reports once an edit that is %s, and takes the next', async (_, text, code) => {
    const options = () => ({ schemas: { db: z.object({ n: z.number().default(0) }) } });
    const { dir, config, changes, errors, set } = await watched(undefined, { options });
    write(dir, { 'conf/db.yaml': text });
    await until(() => expect(errors).toHaveLength(1));
    expect(config.db.n).toBe(1);
    await set('n: 2', 2);
    expect([changes, errors.map((error) => error.code)]).toEqual([[[change(1, 2)]], [code]]);
  });

  it('follows three saves by rename', async () => {
    const { dir, changes } = await watched();
    for (const n of [2, 3, 4]) {
      write(dir, { 'conf/db.yaml~': `n: ${n}` });
      renameSync(join(dir, 'conf/db.yaml~'), join(dir, 'conf/db.yaml'));
      await until(() => expect(changes).toHaveLength(n - 1));
    }
    expect(changes).toEqual([[change(1, 2)], [change(2, 3)], [change(3, 4)]]);
  });

  it('takes a swap of a Kubernetes volume as one change', async () => {
    const version = (n) => ({ [`conf/..${n}/db.yaml`]: `n: ${n}`, [`conf/..${n}/web.yaml`]: `n: ${n}` });
    const prepare = (dir) => {
      relink(join(dir, 'conf'), '..data', '..1');
      for (const name of ['db.yaml', 'web.yaml']) relink(join(dir, 'conf'), name, `..data/${name}`);
    };
    const { dir, config, changes, errors } = await watched(version(1), { prepare });
    config.web.n;
    for (const n of [2, 3]) {
      write(dir, version(n));
      relink(join(dir, 'conf'), '..data', `..${n}`);
      rmSync(join(dir, `conf/..${n - 1}`), { recursive: true });
      await until(() => expect(changes).toHaveLength(n - 1));
    }
    expect([changes, errors]).toEqual([[1, 2].map((n) => [change(n, n + 1), change(n, n + 1, 'web.n')]), []]);
  });

  it('follows a directory that is replaced by rename', async () => {
    const { dir, config, set } = await watched({ 'conf/db.yaml': 'n: 1', 'next/db.yaml': 'n: 2' });
    renameSync(join(dir, 'conf'), join(dir, 'old'));
    renameSync(join(dir, 'next'), join(dir, 'conf'));
    await until(() => expect(config.db.n).toBe(2));
    await set('n: 3', 3);
  });

  it('follows a retargeted directory link', async () => {
    const prepare = (dir) => relink(dir, 'conf', 'r1');
    const { dir, config, set } = await watched({ 'r1/db.yaml': 'n: 1', 'r2/db.yaml': 'n: 2' }, { prepare });
    relink(dir, 'conf', 'r2');
    await until(() => expect(config.db.n).toBe(2));
    await set('n: 3', 3);
  });

  it('outlasts a vanished directory', async () => {
    const { dir, config, errors, set } = await watched();
    rmSync(join(dir, 'conf'), { recursive: true });
    await until(() => expect(errors).toMatchObject([{ code: 'DIR_NOT_FOUND' }]));
    expect(config.db.n).toBe(1);
    await set('n: 2', 2);
  });

  it('watches overlays, secrets, dotenv files and _FILE targets, as they come and go', async () => {
    const options = (dir) => ({
      secretsDir: join(dir, 's'),
      env: { prefix: 'APP', source: {}, files: join(dir, '.env') },
    });
    const { dir, config, errors } = await watched(undefined, { options });
    const steps = [
      { 'conf/db.local.yaml': 'n: 2' },
      { 's/db.n': '3' },
      { 's/db.n': '4' },
      { '.env': `APP_DB__N_FILE=${dir}/n`, n: '5' },
      { n: '6' },
    ];
    for (const [index, files] of steps.entries()) {
      write(dir, files);
      await until(() => expect(config.db.n).toBe(index + 2));
    }
    for (const name of ['.env', 's/db.n', 'conf/db.local.yaml']) rmSync(join(dir, name));
    await until(() => expect(config.db.n).toBe(1));
    expect(errors).toEqual([]);
  });

  it('loads the sections that are subscribed to and no others, and survives its listeners', async () => {
    const files = { 'conf/db.yaml': 'n: 1', 'conf/web.yaml': 'n: ${db.n}\nm: 1', 'conf/unread.yaml': '[' };
    const { watcher, errors, set } = await watched(files, { options: () => ({ interpolate: true }) });
    const [heard, never] = [vi.fn(), vi.fn()];
    watcher.subscribe('db', () => JSON.parse('{'));
    watcher.subscribe('db.n', () => Promise.reject(new RangeError('late')));
    watcher.subscribe('web.n', heard);
    watcher.subscribe('web.m', never);
    watcher.subscribe('db.n', never)();
    await set('n: 2', 2);
    expect([heard.mock.calls, never.mock.calls]).toEqual([[[2, 1]], []]);
    expect(errors.map(({ name }) => name)).toEqual(['SyntaxError', 'RangeError']);
  });

  it('tells nobody of an edit that changes nothing, and nothing after close', async () => {
    const { dir, config, watcher, changes } = await watched();
    write(dir, { 'conf/db.yaml': 'n: 1 # same' });
    reload(config);
    await watcher.close();
    const later = await watch(config, { poll });
    onTestFinished(() => later.close());
    write(dir, { 'conf/db.yaml': 'n: 2' });
    await until(() => expect(config.db.n).toBe(2));
    expect(changes).toEqual([]);
  });

  it('warns by default', async () => {
    const onWarning = vi.fn();
    const { dir } = await watched(undefined, { options: () => ({ onWarning }), onError: undefined });
    write(dir, { 'conf/db.yaml': 'n: [' });
    await until(() => expect(onWarning.mock.calls).toMatchObject([[{ name: 'ConfigWarning', code: 'SYNTAX' }]]));
  });

  it('lets the process exit', () => {
    const code = `const config = yamlfold.createConfig(process.argv[1]);
      await yamlfold.watch(config, { poll: ${poll} });
      console.log(config.db.n);`;
    expect(node(code, [tempDir({ 'db.yaml': 'n: 1' })])).toBe('1');
  });

  if (poll) return;
  it('reports a failure of the watcher itself, and goes on', async () => {
    needsUnix('symbolic links');
    const prepare = (dir) => symlinkSync('loop.yaml', join(dir, 'conf/loop.yaml'));
    const { errors, set } = await watched(undefined, { prepare });
    await until(() => expect(errors[0].message).toMatch(/watcher failed.*ELOOP/));
    await set('n: 2', 2);
  });
});

it.runIf(isWindows || process.platform === 'linux')('holds no watch after close', () => {
  needsUnix('/proc');
  const code = `import { readdirSync, readFileSync, existsSync } from 'node:fs';
    const info = (fd) => (existsSync('/proc/self/fdinfo/' + fd) ? readFileSync('/proc/self/fdinfo/' + fd, 'utf8') : '');
    const isWatching = () => readdirSync('/proc/self/fdinfo').some((fd) => info(fd).includes('inotify wd'));
    const watcher = await yamlfold.watch(yamlfold.createConfig(process.argv[1]));
    const before = isWatching();
    await watcher.close();
    console.log(before, isWatching());`;
  expect(node(code, [tempDir({ 'db.yaml': 'n: 1' })])).toBe('true false');
});
