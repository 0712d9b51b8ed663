import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { reload } from 'yamlfold';
import { z } from 'zod';
import { failure, jail, tempDir, write } from '../../support/jail.js';
import { node } from '../../support/process.js';

it('returns what changed, and keeps the identity of the rest', () => {
  const files = { 'db.yaml': 'a: 1\nb: {c: 1}\nl: [1]\ngone: 1', 'web.yaml': 'a: ${db.a}', 'unread.yaml': '[' };
  const { config, dir } = jail(files, { interpolate: true });
  const { b } = config.db;
  config.get('web.a');
  config.runtime.db.r = 1;
  expect(reload(config)).toEqual([]);
  write(dir, { 'db.yaml': 'a: 2\nb: {c: 1}\nl: [1, 2]\nnew: {x: 1}' });
  expect(reload(config)).toEqual([
    { path: 'db.a', before: 1, after: 2 },
    { path: 'db.l', before: [1], after: [1, 2] },
    { path: 'db.gone', before: 1, after: undefined },
    { path: 'db.new', before: undefined, after: { x: 1 } },
    { path: 'web.a', before: 1, after: 2 },
  ]);
  expect([config.db.b === b, config.db.r, config.get('web.a')]).toEqual([true, 1, 2]);
});

it('swaps all or none', () => {
  const { config, dir } = jail({ 'a.yaml': 'n: 1', 'b.yaml': 'n: 1' }, { schemas: { b: z.object({ n: z.number() }) } });
  const read = () => [config.a.n, config.b.n];
  read();
  write(dir, { 'a.yaml': 'n: 2', 'b.yaml': 'n: two' });
  expect(failure(() => reload(config)).message).toMatch(/b.yaml:1:4/);
  config.runtime.a.other = 1;
  expect(read()).toEqual([1, 1]);
});

it('sees no change in what a schema makes anew, and does not repeat a warning', () => {
  const db = z.object({
    id: z.number().default(() => Math.random()),
    at: z.string().transform(
      (at) =>
        new (class {
          at = at;
        })(),
    ),
  });
  const { config, warnings } = jail({ 'db.yaml': 'at: x\nstray: 1' }, { schemas: { db } });
  const value = config.get('db');
  expect([reload(config), config.get('db') === value, warnings.length]).toEqual([[], true, 1]);
});

it.each([
  ['an emptied base', (dir) => write(dir, { 'db.yaml': '# n: 1' })],
  ['a deleted base', (dir) => rmSync(join(dir, 'db.yaml'))],
  ['a vanished secrets directory', (dir) => rmSync(join(dir, 's'), { recursive: true })],
])('refuses %s, until the section is cleared', (_, lose) => {
  const { config, dir } = jail({ 'db.yaml': 'n: 1', 'db.local.yaml': 'm: 1', 's/db.s': 'x' }, (at) => ({
    secretsDir: join(at, 's'),
  }));
  const value = config.get('db');
  lose(dir);
  expect([failure(() => reload(config)).code, config.get('db')]).toEqual(['READ', value]);
  config.clear();
  expect(Object.keys(config.db)).toHaveLength(2);
});

it('drops a section whose only file was an overlay', () => {
  const { config, dir } = jail({ 'db.local.yaml': 'n: 1' });
  config.db.n;
  rmSync(join(dir, 'db.local.yaml'));
  expect([reload(config), config.db]).toEqual([[{ path: 'db', before: { n: 1 }, after: undefined }], undefined]);
});

it.each([
  // Truncating a file makes some file systems flush it, so each text is padded to cover the one before.
  [
    'reloads',
    'writeFileSync(dir + "/db.yaml", `n: ${n}\\nb: {c: [1]}`.padEnd(24), { flag: "r+" }); yamlfold.reload(config);',
  ],
  ['overrides', 'const undo = yamlfold.override(config, { db: { n } }); config.db.n; undo();'],
  ['scopes', 'await yamlfold.withOverrides(config, { db: { n } }, async () => config.db.n);'],
])('does not grow the heap over 10,000 %s', (_, cycle) => {
  const code = `import { writeFileSync } from 'node:fs';
    const dir = process.argv[1];
    const config = yamlfold.createConfig(dir);
    async function heapAfter(count) {
      for (let n = 0; n < count; n++) { ${cycle} config.get('db.n'); }
      for (let round = 0; round < 10; round++) gc();
      return process.memoryUsage().heapUsed;
    }
    await heapAfter(1000);
    const before = await heapAfter(1000);
    console.log((await heapAfter(10000)) - before);`;
  // One small object kept for each cycle would be more than this.
  const growth = Number(
    node(code, [tempDir({ 'db.yaml': 'n: 0' })], ['--expose-gc', '--no-opt', '--no-sparkplug', '--no-flush-bytecode']),
  );
  expect(growth).toBeLessThan(100_000);
});
