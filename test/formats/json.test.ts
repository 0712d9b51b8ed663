import { join } from 'node:path';
import fc from 'fast-check';
import JSON5 from 'json5';
import { describe, expect, it } from 'vitest';
import { createConfig, edit, explain, snapshot, validate } from 'yamlfold';
import { fromNodeConfig } from 'yamlfold/node-config';
import { z } from 'zod';
import { failure, jail, open, tempDir, write } from '../support/jail.js';
import { mutate, splices } from '../support/mutations.js';
import { outcomeOf, seeded } from '../support/seeded.js';

const READERS = {
  createConfig: (dir, name) => createConfig(join(dir, name), { yaml: { duplicateKeys: 'last' } }),
  fromNodeConfig: (dir) => fromNodeConfig({ dir, env: { source: {} } }),
};

describe.each(Object.entries(READERS))('%s', (_, reader) => {
  const read = (text, name = 'default.json') => snapshot(reader(tempDir({ [name]: text }), name));

  it.each([
    ['{"ports": [80\n443]}', 2],
    ['{\n"debug": flase}', 2],
    ['{"a": 1,\n"ratio": 1,5\n}', 2],
    ['{"a": 1 "b":2}', 1],
    ['{\n\n"path": "C:\\app\\etc"}', 3],
    ['{"path": "C:\\var"}', 1],
    ['a: 1', 1],
  ])('refuses %j at its line', (text, line) => {
    expect(failure(() => read(text))).toMatchObject({ code: 'SYNTAX', issues: [{ origin: { line } }] });
  });

  it.each([
    ['```json\n{"a": 1}\n```', /1:1 .*code fence/],
    ['{\n<<<<<<< HEAD\n"a": 1\n=======\n"a": 2\n>>>>>>> topic\n}', /2:1 .*merge conflict/],
  ])('names what was left in %j', (text, message) => {
    expect(failure(() => read(text)).message).toMatch(message);
  });

  it.each(['json', 'jsonc', 'json5'])('reads JSON5 from .%s', (extension) => {
    const text = "// Why.\n{a: 'x // y', /* b */ \"b\": [+1, .5, -0xF, Infinity,], c: 812345678901234567, '<<': 1}";
    expect(read(text, `default.${extension}`)).toEqual({
      a: 'x // y',
      b: [1, 0.5, -15, Infinity],
      c: 812345678901234567n,
      '<<': 1,
    });
  });

  it.each([
    ['{\n  "a": 1,\n  # Why.\n  "b": 2 # So.\n}', { a: 1, b: 2 }],
    ['{\n  "a": 1,\n  # "b": 2\n}', { a: 1 }],
    ['{\n  # Why.\n  "a": two words,\n  b: [x]\n}', { a: 'two words', b: ['x'] }],
    [
      '{"a": !!timestamp 2026-01-02T03:04:05.000Z, "b": !!binary "aGk="}',
      { a: new Date('2026-01-02T03:04:05Z'), b: Buffer.from('hi') },
    ],
    ['{"a": .inf, "b": [-.inf, .nan]}', { a: Infinity, b: [-Infinity, NaN] }],
  ])('still opens what edit once wrote: %j', (text, value) => {
    expect(read(text)).toEqual(value);
  });

  it('agrees with JSON.parse and the json5 package on mutated texts', () => {
    const dir = tempDir();
    const seeds = [
      '{"a": {"b": [1, -2.5e3, true, null], "c": "x\\n\\u00e9 \\"q\\""},\n\t"d": [], "e": {}}',
      "// c\n{a: {b: [0x1F, +1, 'it\\'s',], /* c */ $c: \"x\\\ny\"}, d: -Infinity}",
    ];
    const piece = fc.constantFrom(...'",:[]{}\'\\/* \n\t\r-+.e01nu_é', '', '//', '/*', 'null', '\\u0041');
    const seen = new Set();
    const property = fc.property(fc.constantFrom(...seeds), splices(piece), (seed, made) => {
      const text = mutate(seed, made);
      write(dir, { 'default.json': text });
      const ours = outcomeOf(() => snapshot(reader(dir, 'default.json')));
      let theirs;
      for (const { parse } of [JSON, JSON5]) {
        try {
          theirs ??= parse(text);
        } catch {
          continue;
        }
      }
      seen.add(ours.code);
      // An escape of a letter that JSON lacks is refused on purpose, and a file with no value is empty.
      if (ours.code === 'SYNTAX' && /\\[ac-eg-mo-qsv-zA-Z]/.test(text)) return;
      if (theirs === undefined && ours.value) return void expect(ours.value).toEqual({});
      expect(ours.value).toEqual(theirs?.constructor === Object ? theirs : undefined);
    });
    fc.assert(property, seeded(1500));
    expect([seen.has(undefined), seen.has('SYNTAX')]).toEqual([true, true]);
  });
});

it('keeps origins, and reads an included JSON file by the same rule', () => {
  const { config } = jail(
    {
      'a.yaml': 'x: !include p/a.json',
      'p/a.json': '// Why.\n{\n\t"n": 1}',
      'b.yaml': 'x: !include p/b.json',
      'p/b.json': '[1\n2]',
    },
    { include: true },
  );
  expect([explain(config, 'a')[0].origin, failure(() => config.b.x).code]).toMatchObject([
    { line: 3, column: 7 },
    'SYNTAX',
  ]);
});

describe('edit', () => {
  const TEXT = '{\n  "db": {\n    "a": 1,\n    "b": 2\n  }\n}\n';

  it.each([
    (file) => file.set('a', 2, { comment: 'Why.' }),
    (file) => file.commentOut('a'),
    (file) => file.set('a', new Date(0)),
    (file) => file.set('a', Infinity),
  ])('refuses what JSON cannot hold: %s', (change) => {
    const { config, read } = open('c.json', { 'c.json': TEXT });
    expect([failure(() => edit(config, 'db', change, { to: 'base' })).code, read('c.json')]).toEqual(['WRITE', TEXT]);
  });

  it('refuses a file with // comments, and keeps writing JSON into one with # comments', () => {
    const { config, read } = open(['a.jsonc', 'b.json'], {
      'a.jsonc': '{"x": {"n": 1} // Why.\n}',
      'b.json': '{\n  # Why.\n  "y": 1\n}',
    });
    expect(failure(() => edit(config, 'x', (file) => file.set('n', 2), { to: 'base' })).message).toMatch(
      /only plain JSON/,
    );
    edit(config, 'y', (file) => file.set('', 'word'), { to: 'base' });
    expect(read('b.json')).toBe('{\n  # Why.\n  "y": "word"\n}');
  });

  it('leaves JSON that JSON.parse reads as it was meant', () => {
    const key = fc.oneof(fc.constantFrom('a', 'b', '<<', ''), fc.string({ unit: 'binary', maxLength: 3 }));
    const value = fc.jsonValue({ maxDepth: 2, stringUnit: 'binary' }).map((each) => JSON.parse(JSON.stringify(each)));
    const property = fc.property(
      fc.oneof(fc.constant([1]), fc.dictionary(key, value)),
      fc.constantFrom(0, 2, '\t'),
      key,
      value,
      (start, indent, name, next) => {
        const { config, read } = jail({ 'db.json': JSON.stringify(start, null, indent) }, { extension: '.json' });
        const at = Array.isArray(start) ? 1 : name;
        const { code } = outcomeOf(() => edit(config, 'db', (file) => file.set([at], next), { to: 'base' }));
        const meant = Array.isArray(start) ? [1, next] : { ...start, [at]: next };
        expect(JSON.stringify(JSON.parse(read('db.json')), sorted)).toBe(JSON.stringify(code ? start : meant, sorted));
      },
    );
    fc.assert(property, seeded(150));
  });
});

const sorted = (_, value) =>
  value?.constructor === Object
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;

it.each([
  [z.object({ n: z.number() }), { n: 1 }],
  [z.strictObject({ n: z.number() }), { n: 1 }],
  [z.record(z.string(), z.number()), { n: 1 }],
  [z.object({ n: z.number(), $schema: z.string() }), { n: 1, $schema: './s.json' }],
])('passes over $schema at the top of a file, unless the schema names it (%#)', (schema, expected) => {
  const files = { 'db.json': '{"$schema": "./s.json", "n": 1}' };
  for (const [{ config, warnings }, value] of [
    [jail(files, { extension: '.json', schemas: { db: schema } }), { db: expected }],
    [open('db.json', files, { schema }), expected],
  ]) {
    validate(config);
    expect([snapshot(config), warnings]).toEqual([value, []]);
  }
});
