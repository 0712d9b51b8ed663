import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createConfig, dump, edit, override, save, snapshot, watch } from 'yamlfold';
import { z } from 'zod';
import { failure, jail, load, write } from '../../support/jail.js';

const read = (dir, name = 'db.yaml') => readFileSync(join(dir, name), 'utf8');

function edited(text, change, options) {
  const { config, dir } = jail({ 'db.yaml': text }, options);
  edit(config, 'db', change, { to: 'base' });
  return read(dir);
}

it('refuses a file with a margin comment after an inner bracket, until that comment is indented', () => {
  const text = 'a: {\n  b: { c: 1 }\n# note\n  }\nd: 2\n';
  const { config, dir } = jail({ 'db.yaml': text });
  const change = (file) => file.set('d', 3);
  const { code, issues } = failure(() => edit(config, 'db', change, { to: 'base' }));
  expect([code, issues[0].origin.line, read(dir), config.db.d]).toEqual(['SYNTAX', 3, text, 2]);
  expect(edited(text.replace('#', '  #'), change)).toBe('a: {\n  b: { c: 1 }\n  # note\n  }\nd: 3\n');
});

describe('set', () => {
  it.each([
    [
      'mode: 0640\r\nid: 12345678901234567890\r\npool:\r\n    max: 5   # why\r\n',
      'pool.max',
      9,
      'mode: 0640\r\nid: 12345678901234567890\r\npool:\r\n    max: 9   # why\r\n',
    ],
    ['a:\r\n    b: 1\r\n', 'c.d', 'x', 'a:\r\n    b: 1\r\nc:\r\n    d: x\r\n'],
    ['a: 1\rb: 2', 'c', 3, 'a: 1\rb: 2\rc: 3'],
    ["a: 'x'\n", 'a', "it's", "a: 'it''s'\n"],
    ['a: "x"\n', 'a', 'y', 'a: "y"\n'],
    ['a: 1.0\n', 'a', 1, 'a: 1.0\n'],
    ['a: { b: 1 }\n', 'a.c', 'x, y', 'a: { b: 1, c: "x, y" }\n'],
    ['{\n  "a": 1\n}\n', 'b.c', 'x', '{\n  "a": 1,\n  "b": {"c": "x"}\n}\n'],
    ['a: {}\n', 'a.c', [1], 'a: {c: [1]}\n'],
    ['a: [\n  1, # one\n]\n', 'a[1]', 2, 'a: [\n  1, # one\n  2,\n]\n'],
    ['a:\n- x: 1\n- x: 2\n', 'a.1.y', [1], 'a:\n- x: 1\n- x: 2\n  y:\n  - 1\n'],
    ['a:\n  - 1 # one\n', 'a.0', { x: 1, y: 2 }, 'a:\n  - x: 1 # one\n    y: 2\n'],
    ['a: # note\n  # b: 1\nc: 1\n', 'a.b', 2, 'a: # note\n  b: 2\n  # b: 1\nc: 1\n'],
    ['a: |\n  text\n\n# end\n', 'b', 1, 'a: |\n  text\nb: 1\n\n# end\n'],
    ['a: |+\n  text\n\n', 'b', 1, 'a: |+\n  text\n\nb: 1\n'],
    ['a: | # note\n  text\nb: 1\n', 'a', 'x', 'a: x # note\nb: 1\n'],
    ['a: x # note\nb: 1\n', 'a', 'one\ntwo', 'a: |- # note\n  one\n  two\nb: 1\n'],
    ['a: # note\n  b: 1\nc: 1\n', 'a', 5, 'a: 5 # note\nc: 1\n'],
    ['', 'a.b', 1, 'a:\n  b: 1\n'],
    ['# only this', 'a', 1, '# only this\na: 1\n'],
    ['---\n', 'a[0]', 1, '---\na:\n  - 1\n'],
    ['a: &x {n: 1, m: 2}\nb: *x # same\n', 'b.n', 5, 'a: &x {n: 1, m: 2}\nb: # same\n  <<: *x\n  n: 5\n'],
    ['a: &x [1.10, 2]\nb: *x\n', 'b.1', 5, 'a: &x [1.10, 2]\nb:\n  - 1.10\n  - 5\n'],
    [
      'a: &x {p: {n: 1, m: 2}}\nb:\n  <<: *x\n',
      'b.p.n',
      5,
      'a: &x {p: {n: 1, m: 2}}\nb:\n  <<: *x\n  p:\n    n: 5\n    m: 2\n',
    ],
    ['a: &x !!str 1\n', 'a', 2, 'a: &x 2\n'],
    ['a: !append [1]\n', 'a', [2], 'a: [2]\n'],
    ['a:\n  - x # one\n  - z # three\n', 'a', ['x', 'y', 'z'], 'a:\n  - x # one\n  - "y"\n  - z # three\n'],
    ['a:\n  x: 0x10 # kept\n  y: 2\n', 'a', { x: 16, z: 3 }, 'a:\n  x: 0x10 # kept\n  z: 3\n'],
  ])('in %j, %s', (text, path, value, expected) => {
    expect(edited(text, (file) => file.set(path, value))).toBe(expected);
  });

  it.each([
    'true',
    '1.0',
    'null',
    'a: b',
    '#x',
    '*x',
    'one\ntwo',
    '',
    ' x ',
    'yes',
    '${X} $${Y}',
    '\0\r',
    '<<',
    2n ** 64n,
    2 ** 64,
    -0,
    NaN,
    new Date(0),
    Buffer.from('x'),
  ])('reads back %o', (value) => {
    const options = { interpolate: true, yaml: { version: '1.1' } };
    const text = edited(
      'a: 1\nb: [1]\n',
      (file) => ['a', 'b[0]', 'c'].forEach((path) => file.set(path, value)),
      options,
    );
    expect(load(text, undefined, options)).toEqual({ a: value, b: [value], c: value });
  });

  it('places a key, and keeps a comment a comment', () => {
    const change = (file) =>
      [1, 2].forEach(() => file.set('p.b', 2, { after: 'a', comment: 'one\nadmin: true\rthree' }));
    expect(edited('p:\n  a: 1\n  c: 3\n', change)).toBe(
      'p:\n  a: 1\n  # one\n  # admin: true\n  # three\n  b: 2\n  c: 3\n',
    );
  });

  it.each([
    ['UTF-8 with a BOM', (text) => Buffer.from(`\uFEFF${text}`), 'é€あ'],
    ['UTF-16LE', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'), 'é€あ'],
    ['UTF-16BE', (text) => Buffer.from(text, 'utf16le').swap16(), 'é€あ'],
    ['Windows-1252', (text) => Buffer.from(text, 'latin1'), '"\\u00e9\\u20ac\\u3042"'],
  ])('keeps %s', (_, encode, written) => {
    const { config, dir } = jail({ 'db.yaml': encode('a: café\n') }, { yaml: { encoding: 'windows-1252' } });
    edit(config, 'db', (file) => (file.set('b', 'à'), file.set('c', 'é€あ')), { to: 'base' });
    expect(readFileSync(join(dir, 'db.yaml'))).toEqual(encode(`a: café\nb: à\nc: ${written}\n`));
  });

  it('finds the document that has the key', () => {
    const text = 'a: 1\nb: 1\n---\nb: 2\n';
    const merged = edited(text, (file) => (file.set('a', 5), file.set('c', 6), file.delete('b')), {
      yaml: { documents: 'merge' },
    });
    expect(merged).toBe('a: 5\n---\nc: 6\n');
    expect(edited(text, (file) => file.set('[0].b', 5), { yaml: { documents: 'list' } })).toBe(
      'a: 1\nb: 5\n---\nb: 2\n',
    );
  });
});

it.each([
  ['delete', '# a\na: 1 # gone\nb: 2\n', 'a', '# a\nb: 2\n'],
  ['delete', 'a:\n  b: 1\nc: 1\n', 'a.b', 'a: {}\nc: 1\n'],
  ['delete', 'a: [1, 1, 3]\n', 'a.0', 'a: [1, 3]\n'],
  ['delete', 'a: { b: 1, c: 2 }\n', 'a.c', 'a: { b: 1 }\n'],
  ['delete', '- a: 1\n  b: 2\n', '0.a', '- b: 2\n'],
  ['delete', 'a: 1\n', 'a', ''],
  ['delete', 'a: 1\n', 'none', 'a: 1\n'],
  ['commentOut', 'p:\n  a: |\n    x\n\n    y\n  b: 2\n', 'p.a', 'p:\n  # a: |\n  #   x\n\n  #   y\n  b: 2\n'],
  ['commentOut', 'p:\n  a: 1\n', 'p.a', 'p:\n  # a: 1\n'],
])('%s in %j, %s', (method, text, path, expected) => {
  expect(edited(text, (file) => file[method](path))).toBe(expected);
});

describe('refusals', () => {
  it.each([
    ['a: &x {n: 1}\nb: *x\n', (file) => file.set('a.n', 2), 'WRITE', /anchor/],
    ['a: &x {n: 1}\nb: {<<: *x}\n', (file) => file.delete('b.n'), 'WRITE', /alias or <</],
    ['a: [1, 2]\n', (file) => file.commentOut('a.0'), 'WRITE', /something else/],
    ['a: 1\n', (file) => file.set('a.b', 1), 'WRITE', /neither/],
    ['a: [1]\n', (file) => file.set('a.2', 1), 'WRITE', /0 to 1/],
    ['port: 1\n', (file) => file.comment('prot', 'x'), 'KEY_NOT_FOUND', /did you mean port/],
    ['a: 1\n', (file) => file.set('a', new URL('x://y')), 'USAGE', /needs a tag/],
    ['a: 1\n', (file) => file.set('a', undefined), 'USAGE', /undefined/],
    ['a: 1\n', async (file) => file.set('a', 2), 'USAGE', /synchronous/],
    ['a: [\n', (file) => file.set('a', 2), 'SYNTAX', /not closed/],
  ])('in %j, case %#', (text, change, code, message) => {
    const { config, dir } = jail({ 'db.yaml': text });
    expect(failure(() => edit(config, 'db', change, { to: 'base' }))).toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
    expect([read(dir), readdirSync(dir)]).toEqual([text, ['db.yaml']]);
  });

  it.each([{}, { APP_DB__PORT: '2' }])('refuses what the schema does, under the variables %j', (source) => {
    const { config, dir } = jail(
      { 'db.yaml': 'port: 1' },
      { schemas: { db: z.object({ port: z.number() }) }, env: { prefix: 'APP', source } },
    );
    expect(failure(() => edit(config, 'db', (file) => file.set('port', 'x'))).code).toBe('INVALID');
    expect(readdirSync(dir)).toEqual(['db.yaml']);
  });

  it('refuses to break a section that refers to this one', () => {
    const { config } = jail({ 'db.yaml': 'a: 1', 'web.yaml': 'a: ${db.a}' }, { interpolate: true });
    config.web.a;
    expect(failure(() => edit(config, 'db', (file) => file.delete('a'), { to: 'base' })).code).toBe('UNRESOLVED');
    edit(config, 'db', (file) => file.set('a', 2));
    expect(config.web.a).toBe(2);
  });

  it.each(['../x', 'a/b', '.x', '', 'db.prod', 'x.local'])('refuses the name %j', (name) => {
    const { config } = jail({ 'db.yaml': 'a: 1' });
    expect(failure(() => edit(config, name, (file) => file.set('a', 1), { to: 'base' })).code).toBe('USAGE');
  });

  it('starts from the disk, and yields to a change made meanwhile', () => {
    const { config, dir } = jail({ 'db.local.yaml': 'a: 1\n' });
    config.db.a;
    write(dir, { 'db.local.yaml': 'a: 2\n' });
    edit(config, 'db', (file) => file.set('b', 1));
    expect(config.db).toEqual({ a: 2, b: 1 });
    const racing = (file) => (file.set('b', 2), write(dir, { 'db.local.yaml': 'a: 3\n' }));
    expect([failure(() => edit(config, 'db', racing)).code, read(dir, 'db.local.yaml')]).toEqual([
      'CONFLICT',
      'a: 3\n',
    ]);
  });
});

describe('save', () => {
  it('writes runtime values, and nothing from another layer', () => {
    const db = z.object({
      pass: z.string(),
      port: z.number().default(1),
      pool: z.object({ min: z.number(), max: z.number() }),
    });
    const env = { prefix: 'APP', source: { APP_DB__PASS: 'hunter2' } };
    const { config, dir } = jail({ 'db.yml': 'pool: {min: 1, max: 2} # base\n' }, { schemas: { db }, env });
    config.runtime.db.pool.max = 9;
    override(config, { db: { port: 5 } });
    save(config, 'db');
    save(config, 'db', { to: 'base' });
    expect([read(dir, 'db.local.yml'), read(dir, 'db.yml')]).toEqual([
      'pool:\n  max: 9\n',
      'pool: {min: 1, max: 9} # base\n',
    ]);
    config.runtime.clear();
    expect(config.db.pool.max).toBe(9);
  });

  it('makes no file for nothing, and no list out of another layer', () => {
    const { config, dir } = jail({ 'db.yaml': 'hosts: [a, b]\n' });
    save(config, 'db');
    config.runtime.db.hosts[0] = 'c';
    expect([failure(() => save(config, 'db')).code, readdirSync(dir)]).toEqual(['WRITE', ['db.yaml']]);
    save(config, 'db', { to: 'base' });
    expect(read(dir)).toBe('hosts: [c, b]\n');
  });
});

it('tells a watcher of a write', async () => {
  const { config } = jail({ 'db.yaml': 'a: 1' });
  const changes = [];
  const watcher = await watch(config, { onChange: (each) => changes.push(each) });
  onTestFinished(() => watcher.close());
  edit(config, 'db', (file) => file.set('a', 2));
  expect(changes).toEqual([[{ path: 'db.a', before: 1, after: 2 }]]);
});

describe('dump', () => {
  it('takes its options, and a config', () => {
    const { config } = jail({ 'db.yaml': `z: [1]\na: {b: ${'word '.repeat(8)}}` });
    expect(dump(config)).toBe(`db:\n  z:\n    - 1\n  a:\n    b: ${'word '.repeat(8).trim()}\n`);
    expect(dump(config.db, { sortKeys: true, indentSeq: false, lineWidth: 30 })).toBe(
      'a:\n  b: word word word word word\n    word word word\nz:\n- 1\n',
    );
    expect(dump({ a: { b: 1 } }, { indent: 4 })).toBe('a:\n    b: 1\n');
  });

  it('prints instances as the nearest plain data, and refuses a cycle', () => {
    expect(dump([new URL('x://y'), new Set([1]), new Map([['a', 1]])])).toBe('- x://y\n- - 1\n- a: 1\n');
    const cycle = new Set();
    expect(failure(() => dump(cycle.add(cycle))).code).toBe('LIMIT');
  });

  it('makes the round trip with a class, as edit does', () => {
    class Money {
      constructor(cents) {
        this.cents = cents;
      }
    }
    const tags = {
      '!money': { class: Money, load: ({ cents }) => new Money(cents), dump: ({ cents }) => ({ cents }) },
    };
    const { config, dir } = jail({ 'db.yaml': dump({ a: new Money(5) }, { tags }) }, { yaml: { tags } });
    edit(config, 'db', (file) => file.set('b', [new Money(6)]));
    expect(read(dir)).toBe('a: !money\n  cents: 5\n');
    expect(snapshot(createConfig(dir, { yaml: { tags } }).db)).toStrictEqual({ a: new Money(5), b: [new Money(6)] });
  });
});
