import { chmodSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { createConfig, snapshot, validate } from 'yamlfold';
import { failure, jail, tempDir, write } from '../support/jail.js';
import { needsUnix } from '../support/platform.js';
import { node, output } from '../support/process.js';

it('takes a path, a file: URL or a list, of which one must exist', () => {
  const dir = tempDir({ 'db.yaml': 'a: 1' });
  const missing = join(dir, 'missing');
  for (const given of [dir, pathToFileURL(dir), pathToFileURL(dir).href, [missing, dir]]) {
    expect(createConfig(given).db.a).toBe(1);
  }
  expect(failure(() => createConfig(missing))).toMatchObject({
    code: 'DIR_NOT_FOUND',
    message: expect.stringContaining(missing),
  });
  expect(failure(() => createConfig(join(dir, 'none.yaml'))).code).toBe('DIR_NOT_FOUND');
});

it.each([
  [undefined, {}, /the directory must be a path/],
  [[], {}, /list of directories is empty/],
  [new URL('https://example.com'), {}, /file: URL/],
  ['.', { shemas: {} }, /did you mean schemas/],
  ['.', { schemas: { db: {} } }, /schemas\.db must be a zod schema/],
  ['.', { yaml: { documents: 'all' } }, /'error' or 'merge' or 'list'/],
  ['.', { yaml: { encoding: 'klingon' } }, /yaml\.encoding/],
  ['.', { limits: { depth: NaN } }, /limits\.depth/],
])('refuses the arguments %j, %j', (dir, options, message) => {
  expect(failure(() => createConfig(dir, options))).toMatchObject({
    code: 'USAGE',
    message: expect.stringMatching(message),
  });
});

it('keeps its directory when the process changes its own', () => {
  const dir = tempDir({ 'conf/db.yaml': 'a: 1', 'other/conf/db.yaml': 'a: 2' });
  const code = `process.chdir(process.argv[1]);
    const config = yamlfold.createConfig('conf');
    process.chdir('other');
    console.log(config.db.a);`;
  expect(node(code, [dir])).toBe('1');
});

it('tells sections from overlays by their names', () => {
  const names = [
    'db.yml',
    'db.local.yaml',
    'db.prod.yaml',
    'db.prod.local.yaml',
    'web.YAML',
    'a.b.yaml',
    'a.b.local.yml',
  ];
  const others = ['only.local.yaml', '.hidden.yaml', 'notes.txt', 'db.yaml.bak', 'sub/inner.yaml'];
  const { config } = jail(Object.fromEntries([...names, ...others].map((name) => [name, `${name}: 1`])));
  expect(snapshot(config)).toEqual({
    'a.b': { 'a.b.yaml': 1, 'a.b.local.yml': 1 },
    db: { 'db.yml': 1, 'db.local.yaml': 1 },
    only: { 'only.local.yaml': 1 },
    web: { 'web.YAML': 1 },
  });
});

it('reads other extensions on request', () => {
  const { config } = jail(
    { 'a.conf': 'x: 1', 'b.json': '{"x": 2}', 'c.yaml': 'x: 3' },
    { extension: ['conf', '.JSON'] },
  );
  expect(snapshot(config)).toEqual({ a: { x: 1 }, b: { x: 2 } });
});

it('refuses two files for one layer, and names both', () => {
  const { config } = jail({ 'db.yaml': 'a: 1', 'db.yml': 'a: 2' });
  expect(failure(() => config.db.a).message).toMatch(/db\.yml .*db\.yaml/);
});

it.each([
  ['a directory', (file) => mkdirSync(file), undefined],
  ['a dangling link', (file) => symlinkSync('nowhere', file), 'symbolic links'],
  ['a named pipe', (file) => output('mkfifo', [file]), 'mkfifo'],
])('gives a READ error for %s', (_, make, need) => {
  if (need) needsUnix(need);
  const { config, dir } = jail({});
  make(join(dir, 'db.yaml'));
  expect(failure(() => config.db.a)).toMatchObject({
    code: 'READ',
    issues: [{ origin: { file: join(dir, 'db.yaml') } }],
  });
});

it('gives a READ error for a file without read permission', () => {
  needsUnix('file modes');
  const dir = tempDir({ 'db.yaml': 'a: 1' });
  chmodSync(dir, 0o755);
  chmodSync(join(dir, 'db.yaml'), 0);
  const code = `if (process.getuid() === 0) process.setuid(65534);
    try { yamlfold.createConfig(process.argv[1]).db.a } catch (error) { console.log(error.code, error.message) }`;
  expect(node(code, [dir])).toMatch(/^READ .*permission denied/);
});

it('opens no file outside the directory', () => {
  const dir = tempDir({ 'secret.yaml': 'a: 1', 'conf/a/b.yaml': 'a: 1' });
  const config = createConfig(join(dir, 'conf'));
  expect(failure(() => config.get('../secret')).code).toBe('KEY_NOT_FOUND');
  expect([config['a/b'], config['../secret'], config.has(['../secret'])]).toEqual([undefined, undefined, false]);
});

it('finds a file that is created later, and loses one that is deleted', () => {
  const { config, dir } = jail({ 'db.yaml': 'a: 1' });
  expect(config.late).toBeUndefined();
  write(dir, { 'late.yaml': 'a: 1', 'db.local.yaml': 'a: 2' });
  expect(Object.keys(config)).toEqual(['db', 'late']);
  const { late } = config;
  expect([late.a, config.db.a]).toEqual([1, 2]);

  rmSync(join(dir, 'late.yaml'));
  expect(config.late.a).toBe(1);
  config.clear();
  expect(config.late).toBeUndefined();
  expect(failure(() => late.a).code).toBe('KEY_NOT_FOUND');
});

it('lets other files load beside a broken one, and caches no failure', () => {
  const { config, dir } = jail({ 'db.yaml': 'a: [', 'mail.yaml': 'a: 1\na: 2', 'web.yaml': 'a: 1' });
  expect(failure(() => validate(config)).issues.map((issue) => issue.path)).toEqual(['db', 'mail.a']);
  expect(config.web.a).toBe(1);
  write(dir, { 'db.yaml': 'a: 2' });
  expect(config.db.a).toBe(2);
});

it('makes no section of an inactive profile, once an active one has made the section', () => {
  const files = { 'db.prod.yaml': 'a: 1', 'db.dev.yaml': 'a: 2', 'db.staging.yaml': 'a: 3' };
  expect(snapshot(jail(files, { profile: 'prod' }).config)).toEqual({ db: { a: 1 } });
});

it('trims a profile, as `set NODE_ENV=test && ...` leaves it on Windows', () => {
  expect(jail({ 'db.yaml': 'a: 1', 'db.test.yaml': 'a: 2' }, { profile: 'test ' }).config.db.a).toBe(2);
});

it('names a missing directory by its whole path', () => {
  expect(failure(() => createConfig('no-such-conf')).message).toContain(join(process.cwd(), 'no-such-conf'));
});
