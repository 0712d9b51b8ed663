import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { dump, edit, explain, redacted, snapshot, watch } from 'yamlfold';
import { z } from 'zod';
import { shell } from '../support/cli.js';
import { failure, jail, open, write } from '../support/jail.js';
import { native, needsUnix } from '../support/platform.js';

async function expectWatched(config, path, change, expected) {
  const watcher = await watch(config);
  onTestFinished(() => watcher.close());
  const changed = new Promise((resolve) => watcher.subscribe(path, resolve));
  change();
  expect(await changed).toEqual(expected);
}

describe('subdirectories', () => {
  const nested = (files, options) => jail(files, { nested: true, ...options });

  it('ranks base below profile below local, and within each, deeper files win', () => {
    const names = ['s.yaml', 's/b.yaml', 's.prod.yaml', 's/b.prod.yaml', 's.local.yaml', 's/b.local.yaml'];
    const files = Object.fromEntries(
      [...names, 's/b.dev.yaml', 's.dev.yaml'].map((name) => [
        name,
        `${name.includes('/') ? '' : 'b:\n '} l: !append [${name}]`,
      ]),
    );
    expect(
      snapshot(nested({ ...files, 'empty/x.txt': '', 's/.git/x.yaml': 'a: 1' }, { profile: 'prod' }).config),
    ).toEqual({ s: { b: { l: names } } });
  });

  it('reads only the subdirectory of the section, and names a deeper file in an error', () => {
    const { config } = nested({
      'a/b/c.yaml': 'n: 1',
      'a/e.yaml': '',
      'x/y.yaml': 'n: 1\nn: 2',
      't/u.yaml': '',
      't/u.yml': '',
    });
    expect(config.a).toEqual({ b: { c: { n: 1 } }, e: {} });
    expect(failure(() => config.x.y).message).toMatch(/x[\\/]y\.yaml:2:1 +x\.y\.n/);
    expect(failure(() => config.t.u).code).toBe('CONFLICT');
  });

  it('follows links, but refuses a loop of them', () => {
    needsUnix('symbolic links');
    const { config, dir } = nested({ 'a/b/c.yaml': 'n: 1', 'd/e.yaml': 'n: 2' });
    symlinkSync('../d', join(dir, 'a/linked'));
    expect(config.a.linked.e.n).toBe(2);
    symlinkSync('..', join(dir, 'a/b/up'));
    config.clear();
    expect(failure(() => config.a.b).message).toMatch(/a\/b\/up .*loop/);
    expect(config.d.e.n).toBe(2);
  });

  it('edits a deeper file', () => {
    const { config, read } = nested(
      { 's/billing.yaml': 'port: 1 # kept\n' },
      { schemas: { s: z.object({ billing: z.object({ port: z.number() }) }) } },
    );
    edit(config, 's/billing', (file) => file.set('port', 2), { to: 'base' });
    edit(config, 's/billing', (file) => file.set('port', 3));
    expect([read('s/billing.yaml'), read('s/billing.local.yaml'), config.s.billing.port]).toEqual([
      'port: 2 # kept\n',
      'port: 3\n',
      3,
    ]);
    expect(failure(() => edit(config, 's/billing', (file) => file.set('port', 'x'))).code).toBe('INVALID');
    expect(failure(() => edit(config, 's/../../x', (file) => file.set('port', 1))).code).toBe('USAGE');
  });

  it('has set choose the deepest file', () => {
    const { yamlfold } = shell({ 'conf/s.yaml': 'a: 1', 'conf/s/b.yaml': 'n: 1' });
    expect(yamlfold('set s.b.n 2 --nested --to base').stdout).toBe(native('Set s.b.n in conf/s/b.yaml\n'));
  });

  it('watches a subdirectory that comes later', async () => {
    const { config, dir } = nested({ 's/a.yaml': 'n: 1' });
    await expectWatched(config, 's.x.y.n', () => write(dir, { 's/x/y.yaml': 'n: 2' }), 2);
  });
});

describe('includes', () => {
  const including = (files, options) => open('conf', files, { include: true, ...options });

  it("gives a file's value, with origins that point into it", () => {
    const { config, dir } = including({
      'conf/db.yaml': 'pool: !include parts/pool.yaml\nall:\n  <<: !include parts/pool.yaml\n  min: 0',
      'conf/db.local.yaml': 'pool: {min: 2}',
      'conf/parts/pool.yaml': 'min: 1\nmax: !include max.yaml',
      'conf/parts/max.yaml': '\n5',
    });
    expect(snapshot(config.db)).toEqual({ pool: { min: 2, max: 5 }, all: { min: 0, max: 5 } });
    expect(explain(config, 'db.pool.max')[0].origin).toMatchObject({ file: join(dir, 'conf/parts/max.yaml'), line: 2 });
  });

  it("gives a file's text as a secret, typed by what is below it", () => {
    const files = {
      'conf/db.yaml': 'n: 1\nca: !file ../s/ca.pem',
      'conf/db.local.yaml': 'n: !file n.txt',
      'conf/n.txt': '7\n',
      's/ca.pem': '${X}\n',
    };
    const { config } = including(files, undefined);
    expect(failure(() => config.db.n).message).toMatch(/db\.yaml:2:11 +db\.ca .*leaves the config directories/);
    const allowed = open('conf', files, (dir) => ({
      include: true,
      interpolate: true,
      secretsDir: join(dir, 's'),
    })).config;
    expect([snapshot(allowed.db), redacted(allowed, 'db')]).toEqual([
      { n: 7, ca: '${X}' },
      { n: '[redacted]', ca: '[redacted]' },
    ]);
  });

  it.each([
    ['a: !include none.yaml', 'READ', /db\.yaml:1:13 .*does not exist/],
    ['a: !include /etc/hostname', 'READ', /leaves/],
    ['a: !include [x]', 'INVALID', /takes the path/],
    ['a: !include p/x.yaml', 'UNRESOLVED', /x\.yaml:1:13 .*cycle/],
  ])('refuses %j', (text, code, message) => {
    const error = failure(
      () => including({ 'conf/db.yaml': text, 'conf/p/x.yaml': 'b: !include ../db.yaml' }).config.db.a,
    );
    expect([error.code, error.message]).toEqual([code, expect.stringMatching(message)]);
  });

  it.each([
    ['a bomb', 30, (next) => `[!include ${next}, !include ${next}]`],
    ['a long chain', 300, (next) => `!include ${next}`],
  ])('refuses %s at a limit', (_, count, textOf) => {
    const parts = Array.from({ length: count }, (_, index) => [`conf/p/${index}.yaml`, textOf(`${index + 1}.yaml`)]);
    const files = {
      'conf/db.yaml': 'a: !include p/0.yaml',
      ...Object.fromEntries(parts),
      [`conf/p/${count}.yaml`]: 'x',
    };
    expect(failure(() => including(files).config.db.a).code).toBe('LIMIT');
  });

  it("is off by default, and gives way to the user's own tag", () => {
    const files = { 'conf/db.yaml': 'a: !include x' };
    expect(failure(() => open('conf', files).config.db.a).message).toMatch(/include: true/);
    expect(including(files, { yaml: { tags: { '!include': () => 'mine' } } }).config.db.a).toBe('mine');
  });

  it('refuses an edit inside an included value, and watches the file', async () => {
    const { config, dir, read } = including({
      'conf/db.yaml': 'pool: !include p/pool.yaml\n',
      'conf/p/pool.yaml': 'max: 1',
    });
    expect(failure(() => edit(config, 'db', (file) => file.set('pool.max', 2), { to: 'base' })).message).toMatch(
      /edit .*p[\\/]pool\.yaml/,
    );
    edit(config, 'db', (file) => file.set('port', 2), { to: 'base' });
    expect(read('conf/db.yaml')).toBe('pool: !include p/pool.yaml\nport: 2\n');
    await expectWatched(config, 'db.pool.max', () => write(dir, { 'conf/p/pool.yaml': 'max: 3' }), 3);
  });
});

it('gives the same values as a whole file, a file a section and subdirectories, before and after an edit', () => {
  const keyed = (value) =>
    fc.dictionary(fc.constantFrom('a', 'b', 'c', '0'), value, { minKeys: 1, noNullPrototype: true });
  const scalar = fc.oneof(fc.integer(), fc.boolean(), fc.constantFrom(null, '', 'x: y', '1.10', '#'));
  const leaf = fc.oneof(scalar, fc.array(scalar, { maxLength: 2 }), keyed(scalar));
  const sections = keyed(keyed(keyed(leaf)));
  const layers = fc.record(
    { '': sections, '.prod': sections, '.local': sections },
    { requiredKeys: [''], noNullPrototype: true },
  );
  const change = fc.tuple(fc.nat(), fc.nat(), fc.constantFrom('a', 'd'), leaf, fc.constantFrom('base', 'local'));

  const property = fc.property(layers, change, (given, [first, second, key, value, to]) => {
    const files = {};
    for (const [suffix, layer] of Object.entries(given)) {
      files[`whole/config${suffix}.yaml`] = dump(layer);
      for (const [name, section] of Object.entries(layer)) {
        files[`flat/${name}${suffix}.yaml`] = dump(section);
        for (const [inner, part] of Object.entries(section)) files[`deep/${name}/${inner}${suffix}.yaml`] = dump(part);
      }
    }
    const filesOf = (location) =>
      Object.fromEntries(Object.entries(files).filter(([name]) => name.startsWith(location.split('/')[0])));
    const configs = ['whole/config.yaml', 'flat', 'deep'].map(
      (location) => open(location, filesOf(location), { profile: 'prod', nested: true }).config,
    );
    const expectAllSame = () => expect(configs.map(snapshot)).toEqual(Array(3).fill(snapshot(configs[0])));
    expectAllSame();

    const pick = (mapping, index) => Object.keys(mapping)[index % Object.keys(mapping).length];
    const name = pick(given[''], first);
    const inner = pick(given[''][name], second);
    for (const config of configs.slice(0, 2)) edit(config, name, (file) => file.set([inner, key], value), { to });
    edit(configs[2], `${name}/${inner}`, (file) => file.set([key], value), { to });
    expectAllSame();
    if (to === 'local' && (value === null || typeof value !== 'object'))
      expect(configs[0].get([name, inner, key])).toBe(value);
  });
  fc.assert(property, { seed: Number(process.env.FUZZ_SEED ?? 12), numRuns: Number(process.env.FUZZ_RUNS ?? 60) });
});
