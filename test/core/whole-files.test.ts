import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import Ajv from 'ajv';
import * as v from 'valibot';
import { describe, expect, it, onTestFinished } from 'vitest';
import { edit, explain, override, reload, save, snapshot, validate, watch, withOverrides } from 'yamlfold';
import { z } from 'zod';
import { shell } from '../support/cli.js';
import { failure, jail, open, write } from '../support/jail.js';

const TEXT =
  '# Shop\nport: 80 # public\nhosts: [a, b]\nnone:\nx-pool: &pool {max: 5}\ndb:\n  pool: *pool\n  pass: hunter2\n';
const whole = (text = TEXT, options = {}, more = {}) => open('config.yaml', { 'config.yaml': text, ...more }, options);
const env = (source) => ({ env: { prefix: 'APP', source } });

it('gives a view for a mapping, and the value itself for anything else', () => {
  const { config, dir } = whole();
  expect([config.port, config.none, config.db.pool.max, config.missing]).toEqual([80, null, 5, undefined]);
  expect([Array.isArray(config.hosts), Object.isFrozen(config.hosts), typeof config.hosts.clear]).toEqual([
    true,
    true,
    'function',
  ]);
  expect(Object.keys(config)).toEqual(['db', 'hosts', 'none', 'port', 'x-pool']);
  expect(JSON.parse(JSON.stringify(config))).toEqual({ ...config });
  expect(inspect(config)).toMatch(/\[redacted\][^]*port: 80/);
  expect(explain(config, 'port')).toMatchObject([
    { value: 80, origin: { file: join(dir, 'config.yaml'), line: 2, column: 7 } },
  ]);
});

it('parses the file once, and again after clear', () => {
  let parses = 0;
  const { config, dir } = whole('a: !count x\nb: {c: 1}', { yaml: { tags: { '!count': () => ++parses } } });
  expect([parses, config.b.c, config.a]).toEqual([0, 1, 1]);
  write(dir, { 'config.yaml': 'a: 7\nb: {c: 2}' });
  config.clear('a');
  expect([config.a, config.b.c]).toEqual([7, 1]);
  config.b.clear();
  expect(config.b.c).toBe(2);
});

it('lays overlays and locations in order, and counts a listed overlay at its own place', () => {
  const names = ['d.json', 'c.yaml', 'c.prod.yaml', 'c.dev.yaml', 'c.local.yaml', 'c.prod.local.yaml'];
  const files = {
    ...Object.fromEntries(names.map((name) => [name, `{"l": !append ["${name}"]}`])),
    'conf/l.yaml': '!append [conf]',
  };
  const order = (locations, options) =>
    open(locations, files, { profile: 'prod', ...options })
      .config.get('l')
      .join(' ');
  expect(order(['d.json', 'conf', 'missing.yaml', 'c.yaml'])).toBe(
    'd.json conf c.yaml c.prod.yaml c.local.yaml c.prod.local.yaml',
  );
  expect(order(['c.yaml', 'd.json', 'c.local.yaml'])).toBe('c.yaml c.prod.yaml c.prod.local.yaml d.json c.local.yaml');
  expect(order('c.yaml', { local: false })).toBe('c.yaml c.prod.yaml');
});

it('lets an overlay remove a section, and a directory hold an overlay of one', () => {
  const files = { 'c.yaml': 'a: 1\ndb: {x: 1}', 'c.local.yaml': 'a: !reset', 'conf/db.dev.yaml': 'x: 2' };
  expect(snapshot(open(['c.yaml', 'conf'], files).config)).toEqual({ db: { x: 1 } });
});

describe.each([
  ['zod', z, (schema, value) => schema.default(value)],
  ['valibot', v, v.optional],
])('with %s', (_, s, withDefault) => {
  const schemas = {
    port: s.number(),
    version: s.string(),
    debug: withDefault(s.boolean(), false),
    tags: withDefault(s.array(s.string()), []),
    cache: s.optional(s.object({ ttl: s.number() })),
    db: s.object({ max: withDefault(s.number(), 5) }),
  };

  it('types scalars, and fills in what the file leaves out', () => {
    const { config } = whole('port: 1\nversion: 1.10', {
      schemas,
      ...env({ APP_DEBUG: 'on', APP_TAGS: 'a,b', APP_DB: 'x' }),
    });
    expect({ ...config }).toEqual({
      port: 1,
      version: '1.10',
      debug: true,
      tags: ['a', 'b'],
      cache: undefined,
      db: { max: 5 },
    });
    expect(snapshot(config)).not.toHaveProperty('cache');
  });

  it('runs a schema at its own first read, and caches no failure', () => {
    const { config, dir } = whole('port: x', { schemas });
    expect(config.db.max).toBe(5);
    expect(failure(() => config.port).issues).toMatchObject([{ path: 'port', origin: { line: 1, column: 7 } }]);
    expect(failure(() => config.version).message).toMatch(/version +required; looked in .*config\.yaml/);
    write(dir, { 'config.yaml': 'port: 2' });
    expect(config.port).toBe(2);
  });
});

it('makes a scalar section of a schema or a runtime value, in a directory too', () => {
  const schemas = {
    port: z.number().default(80),
    dsn: z.object({ host: z.string() }).transform(({ host }) => `db://${host}`),
  };
  const { config } = jail({ 'dsn.yaml': 'host: h' }, { schemas });
  config.runtime.name = 'shop';
  expect([config.port, config.dsn, config.name]).toEqual([80, 'db://h', 'shop']);
  const undo = override(config, { port: 1 });
  expect([config.port, withOverrides(config, { port: 2 }, () => config.port), config.port]).toEqual([1, 2, 1]);
  undo();
  expect(config.port).toBe(80);
});

it('sets a scalar or a list from a variable or an argument, but not from a link of Kubernetes', () => {
  expect(snapshot(whole(TEXT, env({ APP_PORT: '81', APP_HOSTS: 'c', APP_NONE: 'x' })).config)).toMatchObject({
    port: 81,
    hosts: ['c'],
    none: 'x',
  });
  expect(whole(TEXT, env({ APP_PORT: 'tcp://10.0.0.1:80' })).config.port).toBe(80);
  expect(whole(TEXT, { argv: ['--set', 'port=1'] }).config.port).toBe(1);
  expect(whole(TEXT, { env: { prefix: '', source: { PORT: '2', DB__POOL__MAX: '3' } } }).config).toMatchObject({
    port: 2,
    db: { pool: { max: 3 } },
  });
});

it('takes an alias for several keys, with a type of its own', () => {
  const aliases = {
    N: { to: ['port', 'db.pool.max'] },
    S: { to: ['db.pool.min'], as: 'string' },
    J: { to: [['db', 'pass']], as: 'json' },
  };
  const { config } = whole('port: 1\ndb: {pass: x, pool: {max: 1, min: 1}}', {
    env: { aliases, source: { N: '2', S: '3', J: '[4]' } },
  });
  expect(snapshot(config)).toEqual({ port: 2, db: { pass: [4], pool: { max: 2, min: '3' } } });
  expect(failure(() => whole(TEXT, { env: { aliases, source: { J: '{' } } }).config.db.pass).message).toMatch(
    /^J +db\.pass +expected JSON/,
  );
  expect(failure(() => whole(TEXT, { env: { aliases: { A: { to: 'port' } } } })).code).toBe('USAGE');
});

it('refers to a scalar section, and says how', () => {
  const { config } = whole('port: 80\nurl: h:${["port"]}\nsame: ${["port"]}\nwrong: ${port}\nhome: ${HOME_DIR}', {
    interpolate: true,
    env: { source: { HOME_DIR: '/h' } },
  });
  config.runtime.port = 81;
  expect([config.url, config.same, config.home]).toEqual(['h:81', 81, '/h']);
  expect(failure(() => config.wrong).message).toContain('${["port"]}');
});

it.each(['[a]', 'words', '!override {a: 1}'])('refuses the top level %j, with its place', (text) => {
  expect(failure(() => whole(text).config.a).message).toMatch(/config\.yaml:1:\d+ .*mapping/);
});

it('has no default to refer to inside an optional section that is absent', () => {
  const cache = z.object({ ttl: z.number().default(5) });
  const read = (schema) => whole('ttl: ${cache.ttl}', { interpolate: true, schemas: { cache: schema } }).config.ttl;
  expect([read(cache), failure(() => read(cache.optional())).code]).toEqual([5, 'UNRESOLVED']);
});

it('warns of a misspelt section', () => {
  const { config, warnings } = whole('port: 1', env({ APP_PROT: '2' }), {
    'config.local.yaml': 'prot: 3',
    'config.locl.yaml': '',
  });
  validate(config);
  expect(warnings.map(({ message }) => /did you mean \w+/.exec(message)?.[0])).toEqual([
    'did you mean local',
    'did you mean port',
  ]);
});

describe('writing', () => {
  it('keeps every byte of the other sections', () => {
    const { config, read } = whole();
    edit(config, 'port', (file) => file.set('', 81), { to: 'base' });
    edit(config, 'db', (file) => file.set('host', 'h', { after: 'pool', comment: 'Why.' }), { to: 'base' });
    expect(read('config.yaml')).toBe(TEXT.replace('80', '81').replace('  pass', '  # Why.\n  host: h\n  pass'));
    config.runtime.hosts = ['c'];
    save(config, 'hosts');
    expect([read('config.local.yaml'), config.port, config.db.host]).toEqual(['hosts:\n  - c\n', 81, 'h']);
  });

  it('goes to the last location that has the section, else to the last', () => {
    const { config, read } = open(['a.json', 'conf', 'b.yaml'], {
      'a.json': '{"x": {"n": 1}}',
      'conf/y.yaml': 'n: 1\n',
      'b.yaml': '',
    });
    for (const name of ['x', 'y', 'z']) edit(config, name, (file) => file.set('n', 2));
    expect([JSON.parse(read('a.local.json')), read('conf/y.local.yaml'), read('b.local.yaml')]).toEqual([
      { x: { n: 2 } },
      'n: 2\n',
      'z:\n  n: 2\n',
    ]);
  });

  it('leaves JSON valid when its last key goes', () => {
    const { config, read } = open('c.json', { 'c.json': '{\n  "db": {\n    "a": 1,\n    "b": 2\n  }\n}\n' });
    edit(config, 'db', (file) => file.delete('b'), { to: 'base' });
    expect(read('c.json')).toBe('{\n  "db": {\n    "a": 1\n  }\n}\n');
  });

  it('is refused if it would change or break another section', () => {
    const text = `${TEXT}url: \${db.pass}\n`;
    const { config, read } = whole(text, { interpolate: true });
    expect(failure(() => edit(config, 'x-pool', (file) => file.set('max', 6), { to: 'base' })).code).toBe('WRITE');
    expect(failure(() => edit(config, 'db', (file) => file.delete('pass'), { to: 'base' })).code).toBe('UNRESOLVED');
    expect(read('config.yaml')).toBe(text);
  });
});

it('reloads all or none, lets a section go, and refuses a vanished file', () => {
  const { config, dir } = whole('a: 1\nb: {c: 1}\nlater: 1', { schemas: { a: z.number() } });
  expect([config.a, config.b.c]).toEqual([1, 1]);
  for (const text of ['a: x\nlater: 2', '']) {
    write(dir, { 'config.yaml': text });
    failure(() => reload(config));
  }
  expect(config.later).toBe(1);
  write(dir, { 'config.yaml': 'a: 2\nlater: 1' });
  expect(reload(config)).toEqual([
    { path: 'a', before: 1, after: 2 },
    { path: 'b', before: { c: 1 }, after: undefined },
  ]);
  rmSync(join(dir, 'config.yaml'));
  expect([failure(() => reload(config)).code, config.a]).toEqual(['DIR_NOT_FOUND', 2]);
});

it('watches the file, and an overlay that comes later', async () => {
  const { config, dir } = whole();
  const watcher = await watch(config);
  onTestFinished(() => watcher.close());
  for (const [file, port] of [
    ['config.yaml', 1],
    ['config.local.yaml', 2],
  ]) {
    const changed = new Promise((resolve) => watcher.subscribe('port', resolve));
    write(dir, { [file]: `port: ${port}` });
    expect([await changed, config.port]).toEqual([port, port]);
  }
});

describe('the command line', () => {
  const files = { 'config.yaml': TEXT, 'config.prod.yaml': 'port: 443', 'more/port.txt': '', 'z.json': '{"port": 9}' };

  it('finds config.yaml, and takes --file in order with --dir', () => {
    const { yamlfold } = shell({ ...files, 'more/db.yaml': 'pass: b', 'y.yaml': 'db: {pass: c}' });
    const printed = [
      'get port',
      'get db.pass --file y.yaml --dir more',
      'get db.pass --dir more --file y.yaml',
      'diff prod',
    ];
    expect(printed.map((words) => yamlfold(words).stdout)).toEqual([
      '80\n',
      'b\n',
      'c\n',
      '- port = 80\n+ port = 443\n',
    ]);
    expect([yamlfold('set port 82').stdout, yamlfold('get port').stdout]).toEqual([
      'Set port in config.local.yaml\n',
      '82\n',
    ]);
    expect([yamlfold('set name 5').status, yamlfold('print name').stdout, yamlfold('set prot 1').status]).toEqual([
      0,
      '"5"\n',
      1,
    ]);
    expect(yamlfold('env --env-prefix APP').stdout).toContain('# port (number)\nAPP_PORT=');
  });

  it('generates types and one JSON Schema', () => {
    const { yamlfold } = shell({ ...files, 'config.yaml': `${TEXT}two: {a: {n: 1}, b: {n: 1}, c: {n: 1}}` });
    expect(yamlfold('types').stdout).toMatch(/hosts: string\[\];[^]*port: number;/);
    const accepts = new Ajv({ strict: false }).compile(JSON.parse(yamlfold('schema').stdout));
    expect([{ port: 1 }, { port: 'x' }, { two: { c: { n: 'x' } } }].map((value) => accepts(value))).toEqual([
      true,
      false,
      false,
    ]);
    expect(yamlfold('schema --out .').stdout).toBe('Wrote config.schema.json\n');
  });
});
