import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import {
  createConfig,
  edit,
  fetchSources,
  merge,
  override,
  redacted,
  save,
  snapshot,
  unset,
  withOverrides,
} from 'yamlfold';
import { duration } from 'yamlfold/zod';
import { z } from 'zod';
import { failure, jail, open } from '../../support/jail.js';

const SECRET = 'sk-very-secret';
const BASE = { to: 'base' };

describe('writing back what was read', () => {
  const db = z.object({
    host: z.string(),
    user: z.string(),
    pass: z.string(),
    ttl: duration({ unit: 's' }),
    version: z.string(),
    port: z.number().default(5432),
    idle: duration({ unit: 's' }).default(60_000),
  });
  const TEXT = 'host: a # here\nuser: ${DB_USER}\npass: !file keys/pass.txt\nttl: 30s\nversion: 1.10\n';
  const indented = `db:\n${TEXT.replace(/^(?=.)/gm, '  ')}`;
  const form = (location, source = {}) => {
    const file = location === '.' ? 'db.yaml' : location;
    const files = { [file]: location === '.' ? TEXT : indented, 'keys/pass.txt': SECRET };
    const env = { prefix: 'APP', source: { DB_USER: 'shop', ...source } };
    const schemas = location === '.' ? { schemas: { db } } : { schema: z.object({ db }) };
    return { ...open(location, files, { ...schemas, include: true, interpolate: true, env }), file, text: files[file] };
  };

  describe.each(['.', 'config.yaml'])('in %s', (location) => {
    it.each([
      ['set', (config) => edit(config, 'db', (file) => file.set('', { ...config.db, host: 'b' }), BASE)],
      ['save', (config) => ((config.runtime.db = { ...config.db, host: 'b' }), save(config, 'db', BASE))],
    ])('changes one line by %s', (_, change) => {
      const { config, read, file, text } = form(location, { APP_DB__PORT: '9', APP_DB__TTL: '5' });
      change(config);
      expect(read(file)).toBe(text.replace('host: a', 'host: b'));
    });

    it('gives an overlay the spellings of the base', () => {
      const { config, read, file } = form(location);
      edit(config, 'db', (each) => each.set('', { ...config.db, host: 'b' }));
      expect(read(file.replace('.yaml', '.local.yaml'))).toMatch(
        /host: b\s+user: \$\{DB_USER\}\s+pass: !file keys\/pass.txt\s+ttl: 30s\s+version: 1.10\n$/,
      );
    });

    it.each([
      ["a variable's secret", { APP_DB__PASS: 'from-the-deploy' }, (config) => config.db, /copy a secret.*append/],
      ['what redacted gave', {}, (config) => redacted(config, 'db'), /\[redacted\] in the place of a secret/],
    ])('refuses %s', (_, source, take, message) => {
      const { config, read, file, text } = form(location, source);
      const error = failure(() => edit(config, 'db', (each) => each.set('', { ...take(config), host: 'b' }), BASE));
      expect([error.code, error.message, read(file)]).toEqual(['WRITE', expect.stringMatching(message), text]);
    });
  });

  const PROVIDERS = 'providers:\n  - name: one\n    apiKey: ${ONE_KEY}\n  - name: two\n    apiKey: ${TWO_KEY}\n';
  const llm = () =>
    jail({ 'llm.yaml': PROVIDERS }, { interpolate: true, env: { source: { ONE_KEY: SECRET, TWO_KEY: `${SECRET}2` } } });
  it.each([
    ['grows', (list) => [...list, { name: 'more' }]],
    ['is turned round', (list) => list.toReversed()],
    ['loses one item and changes another', ([, two]) => [{ ...two, name: 'renamed' }]],
  ])('keeps the references of a list that %s', (_, change) => {
    for (const to of ['base', 'local']) {
      for (const how of ['set', 'save']) {
        const { config, read } = llm();
        const wanted = snapshot(change(config.llm.providers));
        if (how === 'set') edit(config, 'llm', (file) => file.set('providers', wanted), { to });
        else save(((config.runtime.llm.providers = wanted), config), 'llm', { to });
        config.runtime.clear();
        expect(read(to === 'base' ? 'llm.yaml' : 'llm.local.yaml')).not.toContain(SECRET);
        expect(config.llm.providers).toEqual(wanted);
      }
    }
  });

  it('keeps the reference of an entry that is renamed', () => {
    const { config, read } = jail(
      { 'a.yaml': 'one:\n  token: ${T}\n' },
      { interpolate: true, env: { source: { T: SECRET } } },
    );
    edit(config, 'a', (file) => file.set('', { two: config.a.one }), BASE);
    expect(read('a.yaml')).toBe('two:\n  token: ${T}\n');
  });

  it("copies no local file's password into the base, and keeps what a program cannot read", () => {
    const text = 'base: { min: 1 }\npool:\n  inherit: base\n  max: 2\nold: !reset\nhost: a\n';
    const { config, read } = jail({ 'db.yaml': text, 'db.local.yaml': `pass: ${SECRET}` }, { inherit: true });
    edit(config, 'db', (file) => file.set('', { ...config.db, host: 'b' }), BASE);
    expect(read('db.yaml')).toBe(text.replace('host: a', 'host: b'));
  });

  it('refuses the pieces of a secret that a schema took apart, and the secret of a source', async () => {
    const a = z.object({ tokens: z.string().transform((text) => text.split(',')) });
    const { config } = jail(
      { 'a.yaml': 'tokens: ${T}' },
      { schemas: { a }, interpolate: true, env: { source: { T: 'first,second' } } },
    );
    expect(failure(() => edit(config, 'a', (file) => file.set('tokens', [...config.a.tokens, 'x']))).message).toMatch(
      /copy a secret/,
    );
    const fed = jail(
      { 'a.yaml': 'n: 1' },
      { sources: [{ name: 's', secret: true, fetch: async () => ({ values: { 'a.x': SECRET } }) }] },
    );
    await fetchSources(fed.config);
    expect(failure(() => edit(fed.config, 'a', (file) => file.set('', { ...fed.config.a }))).message).toMatch(
      /copy a secret/,
    );
  });

  it('makes the path of a !file relative to the file that gets it', () => {
    const { config, read } = open(
      ['one', 'two'],
      { 'one/a.yaml': 'l: [!file k.txt]', 'one/k.txt': SECRET, 'two/a.yaml': 'n: 1\n' },
      { include: true },
    );
    edit(config, 'a', (file) => file.set('l', [...config.a.l, 'x']), BASE);
    expect(read('two/a.yaml')).toBe('n: 1\nl:\n  - !file ../one/k.txt\n  - x\n');
  });
});

describe('append', () => {
  it.each([
    ['hosts:\n  - a # first\nn: 1\n', 'base', 'hosts:\n  - a # first\n  - b\nn: 1\n', ['a', 'b']],
    ['hosts: [ "a" ]', 'base', 'hosts: [ "a", b ]', ['a', 'b']],
    ['n: 1\n', 'base', 'n: 1\nhosts:\n  - b\n', ['b']],
    ['hosts: [a]', 'local', 'hosts: !append\n  - b\n', ['a', 'b']],
  ])('adds to %j in the %s file', (text, to, expected, hosts) => {
    const { config, read } = jail({ 'a.yaml': text });
    edit(config, 'a', (file) => file.append('hosts', 'b'), { to });
    expect([read(to === 'base' ? 'a.yaml' : 'a.local.yaml'), config.a.hosts]).toEqual([expected, hosts]);
  });

  it("adds to its own !append, to a section and to a schema's default, and to nothing else", () => {
    const schemas = { a: z.object({ hosts: z.array(z.string()).default(['d']), n: z.number() }) };
    const { config, read } = jail({ 'a.yaml': 'n: 1', 'list.yaml': '- 1\n' }, { schemas });
    edit(config, 'a', (file) => ['b', 'c'].forEach((host) => file.append('hosts', host)));
    edit(config, 'a', (file) => file.set('hosts', [...config.a.hosts, 'e']));
    edit(config, 'list', (file) => file.append('', 2));
    expect([config.a.hosts, config.get('list')]).toEqual([
      ['d', 'b', 'c', 'e'],
      [1, 2],
    ]);
    expect(read('a.yaml')).toBe('n: 1');
    for (const to of ['base', 'local'])
      expect(failure(() => edit(config, 'a', (file) => file.append('n', 1), { to })).code).toBe('WRITE');
  });
});

describe('unset', () => {
  it('does what !reset does, and is saved as that', () => {
    const schemas = { db: z.object({ port: z.number().default(1), socket: z.string().optional() }) };
    const { config, read } = jail({ 'db.yaml': 'port: 2\nsocket: s' }, { schemas });
    expect(withOverrides(config, { db: { port: unset, socket: undefined } }, () => ({ ...config.db }))).toEqual({
      port: 1,
      socket: 's',
    });
    config.runtime.db.socket = unset;
    save(config, 'db');
    config.runtime.clear();
    expect([{ ...config.db }, read('db.local.yaml')]).toEqual([{ port: 2 }, 'socket: !reset\n']);
    expect(merge({ a: 1, b: 2 }, { a: unset })).toEqual({ b: 2 });
  });

  it('removes a key at the top too', () => {
    const { config, read } = open('config.yaml', { 'config.yaml': 'port: 1\ndb: {a: 1}' });
    const undo = override(config, { port: unset });
    expect([config.port, Object.keys(config)]).toEqual([undefined, ['db']]);
    undo();
    config.runtime.db = unset;
    save(config, 'db');
    config.runtime.clear();
    expect([snapshot(config), read('config.local.yaml')]).toEqual([{ port: 1 }, 'db: !reset\n']);
  });
});

describe('a write is judged as the next start will see it', () => {
  it('with defaults', () => {
    const db = z
      .object({ min: z.number(), max: z.number().default(5) })
      .refine(({ min, max }) => min <= max, { path: ['min'] });
    const { config } = open(
      'config.yaml',
      { 'config.yaml': 'db: {min: 1}' },
      { schema: z.object({ db }), defaults: { db: { max: 20 } } },
    );
    edit(config, 'db', (file) => file.set('min', 10));
    expect(config.db.min).toBe(10);
  });

  const part = z.object({ n: z.number() });
  const ordered = () =>
    open(
      'config.yaml',
      { 'config.yaml': 'a: {n: 1}\nb: {n: 2}' },
      { schema: z.object({ a: part, b: part }).refine(({ a, b }) => a.n < b.n) },
    );

  it('without the runtime values', () => {
    const { config, dir } = ordered();
    config.runtime = { a: { n: 10 }, b: { n: 20 } };
    expect([failure(() => save(config, 'a')).code, existsSync(join(dir, 'config.local.yaml'))]).toEqual([
      'INVALID',
      false,
    ]);
    save(config, 'b');
    save(config, 'a');
  });

  it('and keeps a running config that the runtime values would break', () => {
    const { config, read, warnings } = ordered();
    edit(config, 'b', (file) => file.set('n', 9));
    config.runtime.a.n = 5;
    expect(config.a.n).toBe(5);
    edit(config, 'b', (file) => file.set('n', 3));
    expect([read('config.local.yaml'), config.b.n, warnings.length]).toEqual(['b:\n  n: 3\n', 9, 1]);
  });

  it('for each issue that it brings in, in whichever file, and for no other', () => {
    const schemas = {
      a: z.object({ n: z.number(), m: z.number(), k: z.number() }),
      b: z.object({ n: z.number().max(5) }),
    };
    const { config } = jail({ 'a.yaml': 'n: 1\nm: x\nk: y', 'b.yaml': 'n: ${a.n}' }, { schemas, interpolate: true });
    expect(failure(() => edit(config, 'a', (file) => file.set('n', 6))).issues.map(({ path }) => path)).toEqual([
      'b.n',
    ]);
    expect(failure(() => edit(config, 'a', (file) => file.set('m', 'z'), BASE)).issues.map(({ path }) => path)).toEqual(
      ['a.m'],
    );
    for (const key of ['m', 'k']) edit(config, 'a', (file) => file.set(key, 2), BASE);
    expect({ ...config.a }).toEqual({ n: 1, m: 2, k: 2 });
  });
});

it('puts a new section in the last location, which may be missing', () => {
  const { config, read } = open(['defaults.yaml', 'user.yaml'], { 'defaults.yaml': 'a: 1' }, { optional: true });
  edit(config, 'theme', (file) => file.set('dark', true), BASE);
  expect([read('defaults.yaml'), read('user.yaml')]).toEqual(['a: 1', 'theme:\n  dark: true\n']);
});

it('leaves the keys that a fresh config has', async () => {
  const options = {
    sources: [{ name: 's', fetch: async () => ({ files: { 'a.prod.yaml': 'y: 1' }, values: { 'a.x': 1 } }) }],
  };
  const { config, dir } = open('config.yaml', { 'config.yaml': 'a: !reset\nb: {n: 1}' }, options);
  await fetchSources(config);
  config.a.x;
  edit(config, 'b', (file) => file.set('n', 2));
  const fresh = createConfig(join(dir, 'config.yaml'), options);
  await fetchSources(fresh);
  expect(Object.keys(config)).toEqual(Object.keys(fresh));
});
