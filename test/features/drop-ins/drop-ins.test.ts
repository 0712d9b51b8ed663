import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { createConfig, edit, explain, reload, snapshot, validate } from 'yamlfold';
import { z } from 'zod';
import { shell } from '../../support/cli.js';
import { failure, open, tempDir, write } from '../../support/jail.js';
import { needsUnix } from '../../support/platform.js';

const DROP_INS = {
  'conf.d/20-b.yaml': 'db: {b: 20, c: 20}',
  'conf.d/10-a.yaml': 'db: {a: 10, b: 10}',
  'conf.d/.hidden.yaml': '[',
  'conf.d/30.yaml.old': '[',
  'conf.d/dir.yaml/x': '',
};

it.each([
  ['config.yaml', { 'config.yaml': 'db: {a: 1, z: 1}' }, 'config.local.yaml'],
  ['conf', { 'conf/db.yaml': '{a: 1, z: 1}' }, 'conf/db.local.yaml'],
])('lays the matches over %s by name, and writes elsewhere', (location, files, local) => {
  const schemas = { db: z.record(z.string(), z.number()) };
  const { config, read, warnings, notices } = open([location, 'conf.d/*.yaml'], { ...files, ...DROP_INS }, { schemas });
  validate(config);
  expect([snapshot(config), warnings, notices]).toEqual([{ db: { a: 10, b: 20, c: 20, z: 1 } }, [], []]);
  expect(explain(config, 'db.b')[0].origin.file).toMatch(/20-b\.yaml$/);
  edit(config, 'db', (file) => file.set('z', 2));
  expect([config.db.z, read(local)]).toEqual([2, expect.stringContaining('z: 2')]);
});

it('lies below a later location, and gives a match no overlays', () => {
  const files = { 'd/a.yaml': 'n: 1\nm: 1', 'd/a.prod.yaml': 'm: 2', 'd/b.yaml': 'k: 1', 'last.yaml': 'k: 3' };
  expect(snapshot(open(['d/*.yaml', 'last.yaml'], files, { profile: 'prod' }).config)).toEqual({ n: 1, m: 1, k: 3 });
});

it('sees files come and go at a reload, but not the last one', () => {
  const { config, dir } = open('d/*.yaml', { 'd/a.yaml': 'n: 1' });
  expect(config.n).toBe(1);
  write(dir, { 'd/b.yaml': 'n: 2' });
  rmSync(join(dir, 'd/a.yaml'));
  expect(reload(config)).toEqual([{ path: 'n', before: 1, after: 2 }]);
  rmSync(join(dir, 'd/b.yaml'));
  expect([failure(() => reload(config)).code, config.n]).toEqual(['DIR_NOT_FOUND', 2]);
  expect(failure(() => edit(config, 'n', (file) => file.set('', 3))).code).toBe('DIR_NOT_FOUND');
});

it.each(['d/**/*.yaml', '*/a.yaml', 'd/**', 'd/**.yaml'])('refuses %s', (pattern) => {
  expect(failure(() => open(pattern, { 'd/a.yaml': 'n: 1' })).code).toBe('USAGE');
});

it('takes a * that is a part of a name', () => {
  needsUnix('a file name with * in it');
  const dir = tempDir({ 'a*b/db.yaml': 'n: 1' });
  expect(createConfig(join(dir, 'a*b')).db.n).toBe(1);
});

it('is embedded, and then ignores the matches on the disk', async () => {
  const { dir, yamlfold } = shell({ 'config.yaml': 'n: 1', 'd/a.yaml': 'n: 2', 'd/x.local.yaml': 'n: 9' });
  expect(yamlfold(['get', 'n', '--file', 'config.yaml', '--file', 'd/*.yaml', '--no-local']).stdout).toBe('2\n');
  yamlfold(['embed', '--file', 'config.yaml', '--file', 'd/*.yaml', '--out', 'files.mjs']);
  const { default: embedded } = await import(join(dir, 'files.mjs'));
  const notices = [];
  const config = createConfig(['config.yaml', 'd/*.yaml'], {
    cwd: dir,
    embedded,
    onNotice: (each) => notices.push(each),
  });
  validate(config);
  expect([Object.keys(embedded), config.n, notices.length]).toEqual([['config.yaml', 'd/a.yaml'], 2, 1]);
});

it('merges many files', () => {
  const names = Array.from({ length: 12 }, (_, index) => `k${10 + index}`);
  const files = Object.fromEntries(
    names.map((name) => [`d/${name}.yaml`, `${name}: 1\nall: {${name}: 1, last: ${name}}\ngone: 1`]),
  );
  const { config } = open('d/*.yaml', { ...files, 'd/z.yaml': 'gone: !reset' });
  expect([Object.keys(config), Object.keys(config.all).length, config.all.last]).toEqual([
    ['all', ...names],
    13,
    'k21',
  ]);
});
