// An include behaves as the same text would in its place.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { dump, edit, explain, fetchSources, flatten, merge, redacted, reload, snapshot } from 'yamlfold';
import { failure, jail, open, write } from '../../support/jail.js';
import { outcomeOf, seeded } from '../../support/seeded.js';

const including = (files, options) => jail(files, (dir) => ({ include: true, ...options?.(dir) }));
const inBase = (config, change) => edit(config, 'db', change, { to: 'base' });

describe('an edit through <<: !include', () => {
  const files = {
    'db.yaml': '<<: !include p/a.yaml\n',
    'p/a.yaml': 'pool: {min: 1, max: 5}\ntls: {ca: !file ca.pem, on: true}',
    'p/ca.pem': 'hunter2',
  };

  it('keeps the neighbouring keys, as through <<: *anchor', () => {
    const { config, read } = including(files);
    inBase(config, (file) => file.set('pool.max', 9));
    expect([config.db.pool, read('db.yaml')]).toEqual([
      { min: 1, max: 9 },
      '<<: !include p/a.yaml\npool:\n  min: 1\n  max: 9\n',
    ]);
  });

  it.each([(file) => file.delete('pool'), (file) => file.delete('pool.min'), (file) => file.set('tls.on', false)])(
    'refuses %s',
    (change) => {
      const { config, read } = including(files);
      expect([failure(() => inBase(config, change)).code, read('db.yaml')]).toEqual(['WRITE', files['db.yaml']]);
    },
  );
});

it('lets the first of several merges win, also through an anchor', () => {
  const text = 't: &t {<<: !include p/a.yaml}\nb: &b {x: 2, y: 2}\nu: {<<: [*t, *b]}\nv: {<<: [*b, *t]}';
  const { u, v } = including({ 'db.yaml': text, 'p/a.yaml': 'x: 1' }).config.db;
  expect([u, v]).toEqual([
    { x: 1, y: 2 },
    { x: 2, y: 2 },
  ]);
});

describe('a missing file', () => {
  it.each(['!file', '!include'])('under %s is no error once a higher layer replaces it', (tag) => {
    const { config } = including({ 'db.yaml': `pass: ${tag} missing\nn: 1`, 'db.local.yaml': 'pass: x' });
    expect([snapshot(config.db), explain(config, 'db.pass')[0].shadowed]).toEqual([{ pass: 'x', n: 1 }, []]);
  });

  it('fails its own section alone, and a mapping that would merge with it', () => {
    const { config } = open(
      'c.yaml',
      { 'c.yaml': 'a: !file missing\nb: 1\nc: !include missing', 'c.local.yaml': 'c: {x: 1}' },
      { include: true },
    );
    expect([config.b, failure(() => config.a).message, failure(() => config.c).message]).toEqual([
      1,
      expect.stringMatching(/c\.yaml:1:\d+ +a +the file of !file does not exist/),
      expect.stringMatching(/c\.yaml:3:\d+ +c +the file of !include does not exist/),
    ]);
  });
});

it('blames the right file and key', () => {
  const { config, dir } = including({
    'a.yaml': 'logo: !file p/logo',
    'p/logo': Buffer.from([0x89, 0x50, 0xff]),
    'b.yaml': 'a: {<<: !include p/none.yaml}',
  });
  expect(failure(() => config.a.logo).issues).toMatchObject([
    { path: 'a.logo', origin: { file: join(dir, 'p/logo') } },
  ]);
  expect(failure(() => config.b.a).issues).toMatchObject([{ path: 'b.a', origin: { file: join(dir, 'b.yaml') } }]);
});

describe('a file that turns empty', () => {
  it.each([
    ['an included file', 'x: !include p/f', 'a: 1'],
    ['a merged file', '<<: !include p/f', 'a: 1'],
    ['a !file', 'x: !file p/f', 'a'],
    ['a _FILE', 'x: y', 'a', (dir) => ({ env: { prefix: 'APP', source: { APP_DB__X_FILE: join(dir, 'p/f') } } })],
    [
      'a dotenv file',
      'x: y',
      'APP_DB__X=a',
      (dir) => ({ env: { prefix: 'APP', source: {}, files: join(dir, 'p/f') } }),
    ],
    ['a secret file', 'x: y', 'a', (dir) => ({ secretsDir: join(dir, 'p') }), 'p/db.x'],
  ])('is refused until the section is cleared: %s', (_, text, content, options, name = 'p/f') => {
    const { config, dir } = including({ 'db.yaml': text, [name]: content }, options);
    const before = config.get('db');
    write(dir, { [name]: '' });
    expect(failure(() => reload(config))).toMatchObject({
      code: 'READ',
      issues: [{ origin: { file: join(dir, name) } }],
    });
    expect(config.get('db')).toBe(before);
    config.clear('db');
    expect(config.get('db')).not.toEqual(before);
  });

  it('is refused in a whole file, and in a source', async () => {
    const files = { 'db.yaml': 'n: 1' };
    const sources = [{ name: 'store', fetch: async () => ({ files }) }];
    const { config, dir } = open('c.yaml', { 'c.yaml': '<<: !include p/f', 'p/f': 'a: 1' }, { include: true, sources });
    await fetchSources(config);
    const before = snapshot(config);
    files['db.yaml'] = '';
    await expect(fetchSources(config)).rejects.toThrow(/db\.yaml \(store\) .*turned empty/);
    write(dir, { 'p/f': '' });
    expect([failure(() => reload(config)).code, snapshot(config)]).toEqual(['READ', before]);
  });
});

describe('with nested', () => {
  it('lets a file go while its section has others, but not turn empty', () => {
    const { config, dir } = jail({ 'sites/a.yaml': 'n: 1', 'sites/b.yaml': 'n: 2' }, { nested: true });
    config.sites.a;
    rmSync(join(dir, 'sites/b.yaml'));
    expect(reload(config)).toEqual([{ path: 'sites.b', before: { n: 2 }, after: undefined }]);
    write(dir, { 'sites/a.yaml': '' });
    expect(failure(() => reload(config)).code).toBe('READ');
  });

  it("takes a name that extends its neighbour's for a profile, unless it is a key of the file above", () => {
    const files = { 'sites/example.com.yaml': 'n: 1', 'sites/example.com.au.yaml': 'n: 2' };
    const namesIn = (more) => Object.keys(jail({ ...files, ...more }, { nested: true }).config.sites).sort();
    expect(namesIn({})).toEqual(['example.com']);
    expect(namesIn({ 'sites.yaml': 'example.com.au: {n: 2}' })).toEqual(['example.com', 'example.com.au']);
  });
});

it('changes nothing but origins and refusals when a subtree moves into an included file', () => {
  const key = fc.constantFrom('a', 'b', 'password');
  const mapping = (value) => fc.dictionary(key, value, { minKeys: 1, noNullPrototype: true });
  const leaf = fc.oneof(fc.nat(9), fc.constantFrom('x', true), fc.array(fc.nat(9), { minLength: 1, maxLength: 2 }));
  const tree = mapping(fc.oneof(leaf, mapping(fc.oneof(leaf, mapping(leaf)))));
  const change = fc.tuple(fc.constantFrom('set', 'delete'), fc.array(key, { minLength: 1, maxLength: 3 }));
  let edits = 0;

  const property = fc.property(
    tree,
    tree,
    fc.nat(),
    fc.nat(2),
    fc.boolean(),
    change,
    (base, local, index, depth, merges, [verb, path]) => {
      const leaves = flatten(base);
      const at = leaves[index % leaves.length][0].filter((each) => typeof each === 'string').slice(0, depth + 1);
      const moved = at.reduce((parent, each) => parent[each], base);
      const isMerged = merges && moved.constructor === Object;
      const marked = dump(
        merge(
          base,
          at.reduceRight((inner, each) => ({ [each]: inner }), 'HERE'),
        ),
      );
      const withText = (text) => ({
        'db.yaml': marked.replace('HERE', isMerged ? `{<<: ${text}}` : text),
        'db.local.yaml': dump(local),
      });
      const [inPlace, included] = [JSON.stringify(moved), '!include p/f.yaml'].map((text) =>
        including({ ...withText(text), 'p/f.yaml': dump(moved) }),
      );
      const observe = ({ config }) => JSON.stringify([config, redacted(config)]);
      expect(observe(included)).toBe(observe(inPlace));

      const outcomes = [included, inPlace].map(({ config }) =>
        outcomeOf(() => inBase(config, (file) => file[verb](path, ...(verb === 'set' ? [77] : [])))),
      );
      if (outcomes[0].code) return void expect(included.read('db.yaml')).toBe(withText('!include p/f.yaml')['db.yaml']);
      edits++;
      // Without the overlay, every value of the edited file shows.
      const reloaded = ({ config, dir }) => {
        rmSync(join(dir, 'db.local.yaml'));
        return [reload(config), snapshot(config)];
      };
      expect([outcomes[1], reloaded(included)]).toEqual([outcomes[0], reloaded(inPlace)]);
    },
  );
  fc.assert(property, seeded(300));
  expect(edits).toBeGreaterThan(50);
});
