import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { createConfig, explain, override, withOverrides } from 'yamlfold';
import { z } from 'zod';
import { failure, jail, tempDir, write } from '../support/jail.js';
import { native } from '../support/platform.js';

it('lists every layer in order, and falls back through them one by one', () => {
  const dir = tempDir();
  const source = { APP_DB__N: '12', N: '11' };
  const files = [
    'a/db.yaml',
    'a/db.eu.yaml',
    'a/db.prod.yaml',
    'a/db.local.yaml',
    'a/db.eu.local.yaml',
    'a/db.prod.local.yaml',
    'b/db.yaml',
  ];
  files.forEach((file, index) => write(dir, { [file]: `${'\n'.repeat(index)}n: ${index + 1}` }));
  write(dir, { 'secrets/db.n': '8', '.env': '\nAPP_DB__N=9', '.env.local': 'APP_DB__N=10' });
  const at = (file) => join(dir, file);
  const options = {
    schemas: { db: z.object({ n: z.number().default(0) }) },
    profile: ['eu', 'prod'],
    secretsDir: at('secrets'),
    env: { prefix: 'APP', aliases: { N: 'db.n' }, files: [at('.env'), at('.env.local')], source },
    argv: ['--set', 'db.n=13'],
  };
  const origins = [
    { kind: 'default' },
    ...files.map((file, index) => ({ kind: 'file', file: at(file), line: index + 1, column: 4 })),
    { kind: 'secret', file: at('secrets/db.n') },
    { kind: 'dotenv', file: at('.env'), line: 2, name: 'APP_DB__N' },
    { kind: 'dotenv', file: at('.env.local'), line: 1, name: 'APP_DB__N' },
    { kind: 'env', name: 'N' },
    { kind: 'env', name: 'APP_DB__N' },
    { kind: 'argv', name: '--set db.n' },
    { kind: 'runtime', name: 'config.runtime' },
    { kind: 'runtime', name: 'override' },
    { kind: 'runtime', name: 'withOverrides' },
  ];

  for (let top = origins.length - 1; top >= 0; top--) {
    const config = createConfig([at('a'), at('b')], options);
    const { kind, file, name } = origins[top];
    if (top >= 15) override(config, { db: { n: 15 } });
    if (top >= 14) config.runtime.db.n = 14;
    const [winner, ...shadowed] = origins
      .map((origin, value) => ({ value, origin }))
      .slice(0, top + 1)
      .reverse();
    withOverrides(config, top === 16 ? { db: { n: 16 } } : {}, () => {
      expect(config.db.n).toBe(top);
      expect(explain(config, 'db', { reveal: true })).toEqual([{ path: 'db.n', ...winner, shadowed }]);
    });
    if (file) rmSync(file);
    if (kind === 'env') delete source[name];
    if (kind === 'argv') options.argv = [];
  }
});

it.each([
  ['APP_DB__PORT', () => ({ env: { prefix: 'APP', source: { APP_DB__PORT: '99999' } } })],
  ['.env:2 (APP_DB__PORT)', (dir) => ({ env: { prefix: 'APP', source: {}, files: join(dir, '.env') } })],
  [native('secrets/db.port'), (dir) => ({ secretsDir: join(dir, 'secrets') })],
  ['--set db.port', () => ({ argv: ['--set', 'db.port=99999'] })],
  ['db.yaml:1:7 (PORT)', () => ({ interpolate: true, env: { source: { PORT: '99999' } } })],
])('names %s in a schema error', (place, options) => {
  const files = { 'db.yaml': 'port: ${PORT}', '.env': '\nAPP_DB__PORT=99999', 'secrets/db.port': '99999' };
  const schemas = { db: z.object({ port: z.number().max(65535) }) };
  const { message } = failure(() => jail(files, (dir) => ({ schemas, ...options(dir) })).config.db.port);
  expect(message).toContain(`${place}  db.port  Too big`);
});

it('explains each leaf, also inside a list that was replaced whole', () => {
  const { config } = jail({ 'db.yaml': 'hosts: [a, b]\nnone: {}', 'db.local.yaml': 'hosts: [c]' });
  expect(explain(config, 'db')).toMatchObject([
    { path: 'db.hosts[0]', value: 'c', shadowed: [{ value: 'a', origin: { line: 1, column: 9 } }] },
    { path: 'db.none', value: {}, origin: { line: 2 }, shadowed: [] },
  ]);
  expect(explain(config, 'db.hosts.0')[0].path).toBe('db.hosts[0]');
  expect(failure(() => explain(config, 'db.host')).message).toMatch(/did you mean db.hosts/);
});

it('traces what a schema made to the text that it was made from', () => {
  const db = z.object({ hosts: z.string().transform((text) => text.split(' ')), port: z.number().default(1) });
  const { config } = jail({ 'db.yaml': 'port:\nhosts: a b' }, { schemas: { db } });
  expect(explain(config, 'db').map(({ path, origin }) => [path, origin.line ?? origin.kind])).toEqual([
    ['db.hosts[0]', 2],
    ['db.hosts[1]', 2],
    ['db.port', 'default'],
  ]);
});

it("refuses the profile 'local'", () => {
  expect(failure(() => jail({}, { profile: ['prod', 'local'] })).code).toBe('USAGE');
});
