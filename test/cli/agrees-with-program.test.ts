// The command line must show what the program reads, and say where it cannot.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { createConfig, validate } from 'yamlfold';
import { z } from 'zod';
import { BIN, shell } from '../support/cli.js';
import { jail, tempDir, write } from '../support/jail.js';
import { run } from '../support/process.js';

const moduleWith = (location, options) => ({
  'package.json': '{ "type": "module", "yamlfold": { "config": "config.js" } }',
  'config.js': `import { createConfig } from 'yamlfold'; import { z } from 'zod';
    export const config = createConfig(${JSON.stringify(location)}, ${options});`,
});

describe('an embedded file', () => {
  const noticesOf = (files) => {
    const [dir, notices] = [tempDir(files), []];
    const file = join(dir, 'config.yaml');
    validate(createConfig(file, { embedded: { [file]: 'n: 1\n' }, onNotice: ({ message }) => notices.push(message) }));
    return notices;
  };

  it('gets a notice from validate if the disk says something else', () => {
    expect(noticesOf({ 'config.yaml': 'n: 2\n' })).toEqual([
      expect.stringMatching(/config\.yaml.*embedded copy.*differs/),
    ]);
    expect(noticesOf({ 'config.yaml': 'n: 1\n', 'config.local.yaml': 'n: 3' })).toEqual([
      expect.stringMatching(/config\.local\.yaml.*does not read this file/),
    ]);
    expect([noticesOf({}), noticesOf({ 'config.yaml': 'n: 1\r\n', 'config.prod.yaml': 'n: 4' })]).toEqual([[], []]);
  });

  it.each(['get n', 'explain n', 'print', 'check'])('gets one from %s', (command) => {
    const files = moduleWith('config.yaml', "{ embedded: { 'config.yaml': 'n: 1' } }");
    const { status, stderr } = shell({ ...files, 'config.yaml': 'n: 2' }).yamlfold(command);
    expect([status, stderr.match(/notice: .*embedded copy/g)?.length]).toEqual([0, 1]);
  });

  it('is the same whichever directory embed runs in', () => {
    const { dir, yamlfold } = shell({ ...moduleWith('config.yaml', '{}'), 'config.yaml': 'n: 1', 'src/keep': '' });
    const { stdout } = yamlfold('embed');
    expect(stdout).toContain('"config.yaml": "n: 1"');
    expect(run(process.execPath, [BIN, 'embed'], { cwd: join(dir, 'src') }).stdout).toBe(stdout);
  });
});

describe('check --allow-unset', () => {
  const db = 'z.object({ db: z.object({ password: z.string(), url: z.string() }) })';

  it.each([
    [
      'a reference to an unset one',
      'config.yaml',
      `{ schema: ${db}, interpolate: true }`,
      { 'config.yaml': 'db:\n  password: ${DB_PASSWORD}\n  url: pg://${db.password}@h' },
    ],
    [
      'one that is not secret',
      'config.yaml',
      '{ interpolate: true }',
      { 'config.yaml': 'db:\n  host: ${DB_HOST}\nurl: pg://${db.host}' },
    ],
    [
      'a dotenv line',
      'config.yaml',
      `{ schema: ${db}, env: { prefix: '', separator: '_', files: '.env', expand: true } }`,
      { 'config.yaml': '', '.env': 'DB_URL=pg://$DB_HOST/shop' },
    ],
    [
      'a config of variables alone',
      [],
      "{ schema: z.object({ host: z.string(), db: z.object({ url: z.url() }) }), env: { prefix: '', separator: '_' } }",
      {},
    ],
  ])('has only notices for %s', (_, location, options, files) => {
    const { yamlfold } = shell({ ...moduleWith(location, options), ...files });
    expect(yamlfold('check').status).toBe(1);
    expect(yamlfold('check --allow-unset --strict')).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('notice:'),
    });
  });

  it('says which checks could not run', () => {
    const schema = 'z.object({ db: z.object({ password: z.string(), n: z.number() }).refine(({ n }) => n > 5) })';
    const { yamlfold } = shell({ ...moduleWith('config.yaml', `{ schema: ${schema} }`), 'config.yaml': 'db: {n: 1}' });
    expect(yamlfold('check --allow-unset')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('1 check could not run'),
      stderr: expect.stringMatching(/\bdb\n +notice: the checks of this mapping, such as a refine, could not run/),
    });
  });
});

it('finds with --no-local what a local file hides', () => {
  const { yamlfold } = shell({
    ...moduleWith('config.yaml', '{ schema: z.object({ n: z.number().max(5) }) }'),
    'config.yaml': 'n: 1',
    'config.prod.yaml': 'n: 9',
    'config.local.yaml': 'n: 2',
  });
  expect(yamlfold('check --profile prod')).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/config\.local\.yaml.*--no-local/),
  });
  expect([yamlfold('check --profile prod --no-local').status, yamlfold('diff prod --no-local').status]).toEqual([1, 1]);
  expect(yamlfold('get n --no-local').stdout).toBe('1\n');
});

it('lists a variable once, and writes and checks that list', () => {
  const options = "{ schema: z.object({ port: z.number().meta({ env: 'PORT' }) }), env: { prefix: '' } }";
  const { dir, yamlfold } = shell(moduleWith([], options));
  expect([yamlfold('env --out sample --check').status, yamlfold('env --out sample').status]).toEqual([1, 0]);
  expect(readFileSync(join(dir, 'sample'), 'utf8').match(/# port/g)).toHaveLength(1);
  expect(yamlfold('env --out sample --check').status).toBe(0);
});

it("takes no default for docs from an operator's directory", () => {
  const { yamlfold } = shell({
    ...moduleWith(['conf', tempDir({ 'db.yaml': 'host: theirs' })], '{}'),
    'conf/db.yaml': 'host: ours',
  });
  expect([yamlfold('get db.host').stdout, yamlfold('docs').stdout]).toEqual([
    'theirs\n',
    expect.stringContaining('`ours`'),
  ]);
});

it('runs a module whose tsconfig.json extends a package that is not installed', () => {
  const { dir, yamlfold } = shell({ ...moduleWith('config.yaml', '{}'), 'config.yaml': 'n: 1' });
  write(dir, {
    'tsconfig.json': '{ "extends": "@company/tsconfig" }',
    'config/default.ts': 'enum A { B }\nexport default { n: A.B };',
  });
  expect(yamlfold('get n')).toMatchObject({ status: 0, stdout: '1\n', stderr: '' });
  write(dir, { 'package.json': '{}' });
  expect(yamlfold('get n --node-config')).toMatchObject({ status: 0, stdout: '0\n' });
});

it('gives the advice of deprecationMessage', () => {
  const old = z.string().meta({ deprecated: true, deprecationMessage: 'use host' });
  const { config, warnings } = jail({ 'a.yaml': 'old: x' }, { schemas: { a: z.object({ old }) } });
  expect([config.a.old, warnings[0].issues[0].message]).toEqual(['x', 'this key is deprecated: use host']);
});
