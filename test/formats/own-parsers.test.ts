import { join } from 'node:path';
import { inspect } from 'node:util';
import { parse } from 'smol-toml';
import { expect, it } from 'vitest';
import { edit, explain, fetchSources, reload, snapshot } from 'yamlfold';
import { fromNodeConfig } from 'yamlfold/node-config';
import { z } from 'zod';
import { failure, jail, open, tempDir, write } from '../support/jail.js';
import { ROOT, run } from '../support/process.js';

const parsers = { '.toml': parse };

it('reads sections, overlays and includes, whose origins have no line', () => {
  const files = {
    'db.toml': 'host = "a"\npassword = "hunter2"\nurl = "db://${db.host}"',
    'db.prod.toml': 'host = "b"',
    'web.yaml': 'pool: !include parts/pool.toml',
    'parts/pool.toml': 'max = 2',
  };
  const { config, dir, read } = jail(files, { parsers, profile: 'prod', include: true, interpolate: true });
  expect(snapshot(config)).toEqual({
    db: { host: 'b', password: 'hunter2', url: 'db://b' },
    web: { pool: { max: 2 } },
  });
  expect(explain(config, 'db.host')[0].origin).toEqual({ kind: 'file', file: join(dir, 'db.prod.toml') });
  expect(inspect(config)).not.toContain('hunter2');

  expect(failure(() => edit(config, 'db', (file) => file.set('host', 'c'), { to: 'base' })).code).toBe('WRITE');
  edit(config, 'db', (file) => file.set('host', 'c'));
  expect(read('db.local.yaml')).toBe('host: c\n');
});

it('reads a whole file, and again at a reload', () => {
  const schema = z.object({ db: z.object({ port: z.number() }) });
  const { config, dir } = open('config.toml', { 'config.toml': '[db]\nport = 1' }, { parsers, schema });
  expect(config.db.port).toBe(1);
  write(dir, { 'config.local.toml': 'db.port = 2' });
  expect(reload(config)).toEqual([{ path: 'db.port', before: 1, after: 2 }]);
});

it("reads a source's files", async () => {
  const { config } = jail(
    {},
    { parsers, sources: [{ name: 's', fetch: async () => ({ files: { 'db.toml': 'n = 1' } }) }] },
  );
  await fetchSources(config);
  expect(config.db.n).toBe(1);
});

it("has the place of the parser's error, and none of its text", () => {
  const error = failure(() => jail({ 'db.toml': 'a = 1\npassword = hunter2' }, { parsers }).config.db.a);
  expect([error.code, error.issues[0].origin]).toEqual(['SYNTAX', expect.objectContaining({ line: 2, column: 12 })]);
  expect(inspect(error)).not.toContain('hunter2');
});

const cyclic = {};
cyclic.self = cyclic;

it.each([
  ['a Promise', async () => Promise.reject(new Error('late')), 'USAGE'],
  ['a function', () => ({ a: () => 1 }), 'USAGE'],
  ['one value', () => 5, 'INVALID'],
  ['a cycle', () => cyclic, 'LIMIT'],
])('refuses %s', (_, parser, code) => {
  expect(failure(() => jail({ 'db.x': 'text' }, { parsers: { '.x': parser } }).config.db.a).code).toBe(code);
});

it("gives node-config's own values for a directory of TOML files", () => {
  const dir = tempDir({
    'default.toml': 'name = "shop"\ntags = ["a", "b"]\n[db]\nhost = "h"\nport = 1\n[[jobs]]\nid = 1',
    'production.toml': 'tags = ["c"]\n[db]\nport = 2',
    'local.toml': 'db.user = "me"',
    'custom-environment-variables.toml': '[db]\nhost = "DB_HOST"',
  });
  const source = { NODE_ENV: 'production', NODE_CONFIG_DIR: dir, DB_HOST: 'set' };
  const { stdout } = run(process.execPath, ['-p', "JSON.stringify(require('config'))"], { cwd: ROOT, env: source });
  expect(JSON.parse(stdout).db).toEqual({ host: 'set', port: 2, user: 'me' });
  expect(snapshot(fromNodeConfig({ parsers, env: { source } }))).toEqual(JSON.parse(stdout));
});
