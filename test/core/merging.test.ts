import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { flatten, merge, snapshot } from 'yamlfold';
import { failure, jail, load } from '../support/jail.js';

describe('a local file over its base', () => {
  it.each([
    ['an empty file', 'port: 1', '', { port: 1 }],
    ['a file of comments', 'port: 1', '# port: 2', { port: 1 }],
    ['a file with only ---', 'port: 1', '---', { port: 1 }],
    ['a blank key over a mapping', 'pool: {max: 5}', 'pool:\n  # max: 9', { pool: { max: 5 } }],
    ['a blank key over a list', 'hosts: [a]', 'hosts:', { hosts: ['a'] }],
    ['a blank key over a scalar', 'port: 1', 'port:', { port: null }],
    ['null', 'pool: {max: 5}', 'pool: null', { pool: null }],
    ['~', 'pool: {max: 5}', 'pool: ~', { pool: null }],
    ['a list', 'hosts: [a, b]', 'hosts: [c]', { hosts: ['c'] }],
    ['an empty list', 'hosts: [a, b]', 'hosts: []', { hosts: [] }],
    ['a mapping over a list', 'hosts: [a, b]', 'hosts: {0: c}', { hosts: { 0: 'c' } }],
    ['a nested mapping', 'a: {b: {c: 1, d: 2}}', 'a: {b: {d: 3}}', { a: { b: { c: 1, d: 3 } } }],
    ['one side of an alias', 'a: &x {n: 1}\nb: *x', 'a: {n: 2}', { a: { n: 2 }, b: { n: 1 } }],
  ])('%s', (_, base, local, expected) => {
    expect(load(base, local)).toEqual(expected);
  });

  it('is skipped with local: false', () => {
    const { config } = jail(
      { 'db.yaml': 'a: 1', 'db.local.yaml': 'a: 2', 'mine.local.yaml': 'a: 1' },
      { local: false },
    );
    expect(snapshot(config)).toEqual({ db: { a: 1 } });
  });

  it.each(['get', 'has', 'clear', 'keys', 'length', 'constructor', 'toString', '__proto__'])(
    'merges a key named %s',
    (key) => {
      const { config } = jail({ 'db.yaml': `${key}: {a: 1}`, 'db.local.yaml': `${key}: {b: 2}\nx: {${key}: 3}` });
      expect(config.db[key]).toEqual({ a: 1, b: 2 });
      expect(config.get(`db.x.${key}`)).toBe(3);
      expect(Object.keys(config.db)).toEqual([key, 'x']);
      expect(Object.getPrototypeOf(snapshot(config.db))).toBe(Object.prototype);
    },
  );
});

describe('merge', () => {
  const key = fc.constantFrom('a', 'b', 'c', '0', '1', '', 'a.b', 'constructor', 'toString', '__proto__');
  const { mapping } = fc.letrec((tie) => ({
    mapping: fc.array(fc.tuple(key, tie('value')), { maxLength: 4 }).map(Object.fromEntries),
    value: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(null, 0, 1, '', 'x', true, false),
      tie('mapping'),
      fc.array(tie('value'), { maxLength: 2 }),
    ),
  }));
  const isPlain = (value) => value !== null && typeof value === 'object' && !Array.isArray(value);
  const reference = (lower, upper) => {
    if (!isPlain(lower) || !isPlain(upper)) return upper;
    const result = new Map(Object.entries(lower));
    for (const [name, value] of Object.entries(upper)) result.set(name, reference(result.get(name), value));
    return Object.fromEntries(result);
  };

  // This reads no file, so embedded files and a cache cannot change it.
  it.skipIf(process.env.EMBEDDED || process.env.CACHE)(
    'agrees with a plain reference merge, and leaves its arguments alone',
    () => {
      const property = fc.property(fc.array(mapping, { minLength: 1, maxLength: 4 }), (layers) => {
        const before = JSON.stringify(layers);
        expect(JSON.stringify(merge(...layers))).toBe(JSON.stringify(layers.reduce(reference)));
        expect(JSON.stringify(layers)).toBe(before);
      });
      fc.assert(property, { seed: 1, numRuns: 2000 });
    },
  );

  it('is the merge that files get', () => {
    const property = fc.property(mapping, mapping, (base, local) => {
      expect(JSON.stringify(load(JSON.stringify(base), JSON.stringify(local)))).toBe(
        JSON.stringify(reference(base, local)),
      );
    });
    fc.assert(property, { seed: 2, numRuns: 100 });
  });

  it('passes instances through, skips undefined and takes sections', () => {
    const url = new URL('https://example.com');
    const { config } = jail({ 'db.yaml': 'a: 1' });
    const merged = merge(config.db, { url: { x: 1 } }, undefined, { url, a: undefined });
    expect(merged).toEqual({ a: 1, url });
    expect(merged.url).toBe(url);
  });

  it('refuses data that contains itself', () => {
    const loop = {};
    loop.self = loop;
    for (const action of [merge, flatten, snapshot]) expect(failure(() => action(loop)).code).toBe('LIMIT');
  });
});

it('flatten lists every leaf with its keys', () => {
  expect(flatten({ a: { b: 1 }, c: [true], d: {}, e: null })).toEqual([
    [['a', 'b'], 1],
    [['c', 0], true],
    [['d'], {}],
    [['e'], null],
  ]);
  expect(flatten({})).toEqual([]);
});
