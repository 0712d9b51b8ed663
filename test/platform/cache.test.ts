import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { createConfig, explain } from 'yamlfold';
import { failure, tempDir, write } from '../support/jail.js';
import { needsUnix } from '../support/platform.js';
import { node, ROOT, script } from '../support/process.js';

/** Reads `db` in a new process, and says whether that needed the parser. */
function start(dir, cache) {
  const code = `import { createRequire } from 'node:module';
    const { db } = yamlfold.createConfig(process.argv[1], { cache: process.argv[2] });
    console.log(JSON.stringify(db), Object.keys(createRequire(process.cwd() + '/').cache).some((file) => file.endsWith('formats-yaml-parser.cjs')) ? 'parsed' : 'cached');`;
  return node(code, [dir, cache]);
}

function filled(text = 'a: 1') {
  const dir = tempDir({ 'db.yaml': text });
  const cache = join(dir, '.cache');
  createConfig(dir, { cache }).get('db');
  return { dir, cache, entry: join(cache, readdirSync(cache)[0]) };
}

it('gives the same values and origins for every kind of node', () => {
  const text = `a: &a {n: [1.10, -0.0, .nan, -.inf, 12345678901234567890, ~, "\\ud800", '', true]}
    b: *a\n    c: !!binary aGk=\n    d: !!timestamp 2026-01-02\n    e:\n    f: !twice x\n    __proto__: 1\n    l: [1]\n    r: 1`;
  const dir = tempDir({ 'db.yaml': `    ${text}`, 'db.local.yaml': 'a: !override {}\nl: !append [2]\nr: !reset' });
  const load = (cache) =>
    explain(createConfig(dir, { cache, yaml: { tags: { '!twice': (each) => each + each } } }), 'db');
  const plain = load(undefined);
  expect(plain).toHaveLength(17);
  expect([load(join(dir, '.cache')), load(join(dir, '.cache'))]).toStrictEqual([plain, plain]);
});

it('is keyed by content and options, not by time or path', () => {
  const { dir, cache } = filled('a: no');
  expect(start(tempDir({ 'db.yaml': 'a: no' }), cache)).toBe('{"a":"no"} cached');
  expect(createConfig(dir, { cache, yaml: { version: '1.1' } }).db.a).toBe(false);
  expect(failure(() => createConfig(dir, { cache, limits: { values: 1 } }).db.a).code).toBe('LIMIT');
  write(dir, { 'db.yaml': 'a: on' });
  expect(start(dir, cache)).toBe('{"a":"on"} parsed');
});

it('is private, and holds nothing from outside the file', () => {
  const dir = tempDir({ 'db.yaml': 'a: ${A}\nb: !vault x', 's/db.c': 'hunter3' });
  const cache = join(dir, '.cache');
  const env = { prefix: 'APP', source: { A: 'hunter1', APP_DB__D: 'hunter4' } };
  const config = createConfig(dir, {
    cache,
    env,
    interpolate: true,
    secretsDir: join(dir, 's'),
    yaml: { tags: { '!vault': () => 'hunter2' } },
  });
  expect(Object.values(config.db).join()).toBe('hunter1,hunter2,hunter3,hunter4');
  const entries = readdirSync(cache).map((name) => join(cache, name));
  expect(readFileSync(entries[0], 'utf8')).not.toContain('hunter');
  needsUnix('file modes');
  expect([cache, ...entries].map((path) => statSync(path).mode & 0o777)).toEqual([0o700, 0o600]);
});

it.each([
  ['cut off', (text) => text.slice(0, -20)],
  ['empty', () => ''],
  ['damaged', (text) => text.replace('[0,1,4,1', '[0,1,4,2')],
  ['of another version', (text) => text.replace(/^yamlfold \d+/, 'yamlfold 0')],
  ['of another file', () => readFileSync(filled('a: 2').entry, 'utf8')],
])('ignores and replaces an entry that is %s', (_, spoil) => {
  const { dir, cache, entry } = filled();
  writeFileSync(entry, spoil(readFileSync(entry, 'utf8')));
  expect([start(dir, cache), start(dir, cache)]).toEqual(['{"a":1} parsed', '{"a":1} cached']);
});

it('ignores an entry that others could have written', () => {
  needsUnix('file modes');
  const { dir, cache, entry } = filled();
  chmodSync(entry, 0o666);
  expect(start(dir, cache)).toBe('{"a":1} parsed');
});

it('uses a read-only directory, and does without one that cannot be made', () => {
  const { dir, cache, entry } = filled();
  chmodSync(entry, 0o400);
  chmodSync(cache, 0o500);
  const result = start(dir, cache);
  chmodSync(cache, 0o700);
  expect([result, start(dir, join(dir, 'db.yaml/cache'))]).toEqual(['{"a":1} cached', '{"a":1} parsed']);
});

it('is not harmed by writers that race', async () => {
  const dir = tempDir(Object.fromEntries(Array.from({ length: 100 }, (_, n) => [`s${n}.yaml`, `n: ${n}`])));
  const code = `const config = yamlfold.createConfig(process.argv[1], { cache: process.argv[1] + '/.cache' });
    process.exitCode = Object.keys(config).every((name) => name === 's' + config[name].n) ? 0 : 1;`;
  const exits = await Promise.all(
    [1, 2, 3, 4].map(() => once(spawn(process.execPath, script(code, dir), { cwd: ROOT }), 'exit')),
  );
  expect([exits.map(([status]) => status), readdirSync(join(dir, '.cache')).length]).toEqual([[0, 0, 0, 0], 100]);
});
