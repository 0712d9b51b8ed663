import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createConfig, explain, fetchSources, flatten, override, redacted, snapshot, validate } from 'yamlfold';
import { fromNodeConfig } from 'yamlfold/node-config';
import { z } from 'zod';
import { z as z3 } from 'zod/v3';
import { shell } from '../../support/cli.js';
import { failure, jail, open, tempDir } from '../../support/jail.js';
import { seeded } from '../../support/seeded.js';

/** The value of a config with no file, and what validate warns of. */
function run(schema, source, env = {}, dotenv = undefined) {
  const { config, warnings, notices } = open([], { '.env': dotenv ?? '' }, (dir) => ({
    schema,
    env: { source, files: join(dir, '.env'), ...env },
  }));
  validate(config);
  const texts = (reports) => reports.map(({ message }) => message);
  return { value: snapshot(config), warnings: texts(warnings), notices: texts(notices), config };
}
const ONE = { prefix: '', separator: '_' };

describe.each([
  ['zod 4', z],
  ['zod 3', z3],
])('one underscore under %s', (_, lib) => {
  const App = lib.object({
    db: lib
      .object({
        host: lib.string(),
        port: lib.number(),
        pool: lib.object({ maxSize: lib.number() }),
        pass: lib.string(),
        hosts: lib.array(lib.object({ name: lib.string() })),
      })
      .partial()
      .optional(),
    storage: lib
      .record(lib.string(), lib.object({ driver: lib.string().optional(), forcePathStyle: lib.boolean().optional() }))
      .optional(),
    labels: lib.record(lib.string(), lib.string()).optional(),
    logFile: lib.string().optional(),
  });

  it.each([
    [{ DB_HOST: 'h', DB_POOL_MAX_SIZE: '9', PATH: '/bin' }, { db: { host: 'h', pool: { maxSize: 9 } } }],
    [{ DB__POOL_MAX_SIZE: '9', DB_HOSTS_0_NAME: 'a' }, { db: { pool: { maxSize: 9 }, hosts: [{ name: 'a' }] } }],
    [
      { STORAGE_S3_FORCE_PATH_STYLE: 'yes', STORAGE_EU_WEST_DRIVER: 'd' },
      { storage: { s3: { forcePathStyle: true }, eu_west: { driver: 'd' } } },
    ],
    [{ STORAGE_EU_WEST: '{"driver": "d"}' }, { storage: { eu_west: { driver: 'd' } } }],
    [
      { LABELS_COST_CENTRE: 'x', LOG_FILE: '/no/such' },
      { labels: { cost_centre: 'x' }, logFile: '/no/such' },
    ],
    [{ DB_PORT: 'tcp://10.0.0.1:5432', DB_SERVICE_HOST: '10.0.0.1', LABELS_SERVICE_PORT: '80', DB_OTHER: 'x' }, {}],
  ])('reads %j', (source, value) => {
    expect(run(App, source, ONE)).toMatchObject({
      value: expect.toSatisfy((each) => expect(each).toEqual(value) ?? true),
      warnings: [],
    });
  });

  it('reads a _FILE variable', () => {
    expect(run(App, { DB_PASS_FILE: join(tempDir({ word: 'w\n' }), 'word') }, ONE).value).toEqual({
      db: { pass: 'w' },
    });
  });

  it.each([
    [{ DB_HOTS: 'h' }, ONE, '', /^DB_HOTS +this name fits no key.*did you mean DB_HOST\?/],
    [{ STORAGE_S3_DRIVR: 'h' }, ONE, '', /did you mean STORAGE_S3_DRIVER\?/],
    [{}, ONE, 'OTHER=1', /\.env:1 \(OTHER\) +this name fits no key/],
    [{ APP_DB_OTHER: '1' }, { ...ONE, prefix: 'APP' }, '', /^APP_DB_OTHER +this name fits no key/],
    [{ APP_DB_HOST: '1' }, { prefix: 'APP' }, '', /env\.separator.*did you mean APP_DB__HOST\?/],
  ])('warns of %j %j %s', (source, env, dotenv, message) => {
    expect(run(App, source, env, dotenv).warnings).toEqual([expect.stringMatching(message)]);
  });
});

describe('one underscore', () => {
  it('finds the keys of files and defaults, those in a record first, and reads no other section', () => {
    const schemas = {
      storage: z.record(z.string(), z.object({ driver: z.string().optional(), westDriver: z.string().optional() })),
    };
    const source = { MY_DB_POOL_MAX: '2', STORAGE_EU_WEST_DRIVER: 'd', LOG_LEVEL: 'debug', OTHER_N: '1' };
    const files = { 'my-db.yaml': 'pool: {max: 1}', 'storage.yaml': 'euWest: {}', 'other.yaml': 'n: !count x' };
    let reads = 0;
    const { config } = jail(files, {
      schemas,
      defaults: { log: { level: 'info' } },
      env: { ...ONE, source },
      yaml: { tags: { '!count': () => ++reads } },
    });
    expect([config['my-db'].pool.max, config.get('storage'), config.log.level, reads]).toEqual([
      2,
      { euWest: { driver: 'd' } },
      'debug',
      0,
    ]);
  });

  it('refuses a name that fits two keys, and says how to spell each', () => {
    const schema = z.object({
      db: z.object({ poolMax: z.number().default(0), pool: z.object({ max: z.number().default(0) }) }),
    });
    const { code, message } = failure(() => run(schema, { DB_POOL_MAX: '1' }, ONE));
    expect([code, message]).toEqual([
      'CONFLICT',
      expect.stringMatching(/DB__POOL__MAX for db.pool.max, or DB__POOL_MAX for db.poolMax/),
    ]);
    expect(run(schema, { DB__POOL__MAX: '1', DB__POOL_MAX: '2' }, ONE).value).toEqual({
      db: { poolMax: 2, pool: { max: 1 } },
    });
  });

  it('spells the name in the error for a missing key', () => {
    const schema = z.object({
      storage: z.record(z.string(), z.object({ driver: z.string(), bucketName: z.string() })),
    });
    expect(failure(() => run(schema, { STORAGE_S3_DRIVER: 'd' }, ONE)).message).toMatch(/set STORAGE_S3_BUCKET_NAME/);
  });

  it('answers a name of hundreds of words', () => {
    const name = `R_${'A_'.repeat(800)}Z`;
    const record = (value) => z.record(z.string(), value);
    expect(Object.keys(run(z.object({ r: record(z.string()) }), { [name]: '1' }, ONE).value.r)).toEqual([
      name.slice(2).toLowerCase(),
    ]);
    const deep = z.object({ r: record(record(record(z.object({ n: z.string() })))) });
    expect(failure(() => run(deep, { [name]: '1' }, ONE)).code).toBe('LIMIT');
  });
});

it.each(['_', '__'])('prints only names that set the key that they say, with %s', (separator) => {
  const key = fc.constantFrom(
    'db',
    'pool',
    'max',
    'poolMax',
    'dbPool',
    'pool_max',
    'file',
    'maxFile',
    'a-b',
    'a.b',
    's3',
    '0',
  );
  const { tree } = fc.letrec((tie) => ({
    tree: fc.dictionary(key, fc.oneof({ maxDepth: 2 }, fc.constant('old'), tie('tree')), {
      minKeys: 1,
      maxKeys: 5,
      noNullPrototype: true,
    }),
  }));
  let checked = 0;
  fc.assert(
    fc.property(tree, (defaults) => {
      const options = { defaults, env: { prefix: 'APP', separator } };
      const { yamlfold } = shell({
        'config.js': `import { createConfig } from 'yamlfold'; export default createConfig([], ${JSON.stringify(options)});`,
      });
      for (const [, path, name] of yamlfold('env --config config.js').stdout.matchAll(
        /^# (\S+) \(string\)\n(\w+)=$/gm,
      )) {
        const config = createConfig([], { defaults, env: { ...options.env, source: { [name]: 'new' } } });
        expect([config.get(path), flatten(config).filter(([, value]) => value === 'new').length]).toEqual(['new', 1]);
        checked++;
      }
    }),
    seeded(8),
  );
  expect(checked).toBeGreaterThan(20);
});

describe('a mark in a union', () => {
  const union = z.discriminatedUnion('kind', [
    z.strictObject({
      kind: z.literal('pg'),
      url: z.string().meta({ env: 'PG_URL' }),
      region: z.string().optional().meta({ env: 'AWS_REGION' }),
    }),
    z.strictObject({ kind: z.literal('mysql'), url: z.string().meta({ env: 'MYSQL_URL' }) }),
  ]);
  const source = { PG_URL: 'pg', MYSQL_URL: 'my', AWS_REGION: 'eu', KIND: 'mysql' };

  it.each([
    ['below the top', 'db: {kind: mysql}', { schema: z.object({ db: union }) }, (value) => ({ db: value })],
    ['in a section', 'db:\n  kind: ${KIND}', { schemas: { db: union }, interpolate: true }, (value) => ({ db: value })],
    ['at the top', 'kind: mysql', { schema: union }, (value) => value],
  ])('counts only while its branch applies, %s', (_, text, options, wrap) => {
    const { config, warnings } = open('config.yaml', { 'config.yaml': text }, { ...options, env: { source } });
    validate(config);
    expect([snapshot(config), warnings]).toEqual([wrap({ kind: 'mysql', url: 'my' }), []]);
    override(config, wrap({ kind: 'pg' }));
    expect(snapshot(config)).toEqual(wrap({ kind: 'pg', url: 'pg', region: 'eu' }));
  });

  it('makes no optional block, and is the only one that an error names', () => {
    expect(run(z.object({ db: union.optional() }), source).value).toEqual({});
    const { config } = open(
      'config.yaml',
      { 'config.yaml': 'db: {kind: mysql}' },
      { schema: z.object({ db: union }), env: { source: {} } },
    );
    expect(failure(() => config.db).message).toMatch(/set MYSQL_URL;/);
  });

  it('picks the first branch that its variables complete', () => {
    const text = (env) => z.string().meta({ env });
    const schema = z.object({
      db: z.union([
        z.object({ url: text('DB_URL') }),
        z.object({ host: text('DB_HOST'), password: text('DB_PASSWORD') }),
      ]),
    });
    expect(run(schema, { DB_URL: 'u', DB_PASSWORD: 'p' })).toMatchObject({ value: { db: { url: 'u' } }, warnings: [] });
    expect(run(schema, { DB_HOST: 'h', DB_PASSWORD: 'p' }).value).toEqual({ db: { host: 'h', password: 'p' } });
  });
});

it('lists the marks of each branch, a key of any type at the top, and a family', () => {
  const { yamlfold } = shell({
    'config.js': `import { createConfig } from 'yamlfold'; import { z } from 'zod';
      const db = z.union(['PG', 'MY'].map((kind) => z.object({ kind: z.literal(kind), url: z.string().meta({ env: kind + '_URL' }) })));
      const schema = z.object({ db, since: z.coerce.date(), storage: z.record(z.string(), z.object({ driver: z.string() })) });
      export default createConfig([], { schema, env: { prefix: '', separator: '_' } });`,
  });
  expect(yamlfold('docs --config config.js').stdout).toMatch(/`PG_URL`, `MY_URL`, `DB_URL`/);
  expect(yamlfold('env --config config.js').stdout).toMatch(/^SINCE=$[^]*^STORAGE=$[^]*^# STORAGE_<NAME>_DRIVER=$/m);
});

it.each([
  [z.coerce.date(), '2026-01-02', new Date('2026-01-02')],
  [z.coerce.bigint(), '5', 5n],
  [z.any(), 'x', 'x'],
  [z.custom((value) => value === 'x'), 'x', 'x'],
])('types a key at the top as it does one level down, case %#', (type, text, since) => {
  expect(run(z.object({ since: type.meta({ env: 'START' }) }), { START: text }).value).toEqual({ since });
  expect(run(z.object({ since: type }), { SINCE: text }, { prefix: '' }).value).toEqual({ since });
});

it("lets a dotenv file feed node-config's mapping", () => {
  const dir = tempDir({
    'default.yaml': 'db: {port: 1}',
    'custom-environment-variables.yaml': 'db: {port: DBP}',
    '.env': '\nDBP=2',
  });
  const config = fromNodeConfig({ dir, env: { source: {}, files: join(dir, '.env') } });
  expect(explain(config, 'db.port')[0]).toMatchObject({ value: '2', origin: { kind: 'dotenv', line: 2, name: 'DBP' } });
});

it("takes no section's mark for the file form of another's", () => {
  const schemas = {
    a: z.object({ level: z.string().meta({ env: 'LOG' }) }),
    b: z.object({ path: z.string().meta({ env: 'LOG_FILE' }) }),
  };
  expect(snapshot(createConfig([], { schemas, env: { source: { LOG: 'info', LOG_FILE: '/no/such' } } }))).toEqual({
    a: { level: 'info' },
    b: { path: '/no/such' },
  });
});

it("passes over a mark's empty name, to the next in any environment", () => {
  expect(run(z.object({ a: z.string().meta({ env: ['NEW', 'OLD'] }) }), { NEW: '' }, {}, 'OLD=x').value).toEqual({
    a: 'x',
  });
});

it('says that a variable is set but not read', () => {
  expect(failure(() => run(z.object({ DATABASE_URL: z.string() }), { DATABASE_URL: 'hunter2' })).message).toMatch(
    /DATABASE_URL is set but not read: mark the key .*prefix/,
  );
});

it('takes data from env.source, and skips a binding', () => {
  const schema = z.object({
    flags: z.object({ a: z.boolean() }),
    list: z.array(z.string()),
    n: z.string(),
    kv: z.string().optional(),
    queue: z.any().optional(),
  });
  const source = { FLAGS: { a: true }, LIST: ['a,b', 'c'], N: 5, KV: new (class Namespace {})(), QUEUE: { send() {} } };
  expect(run(schema, source, { prefix: '' }).value).toEqual({ flags: { a: true }, list: ['a,b', 'c'], n: '5' });
  expect(jail({ 'a.yaml': 'l: ${LIST}' }, { interpolate: true, env: { source } }).config.a.l).toEqual(['a,b', 'c']);
});

it('gives a notice for quotes that are a part of the text', () => {
  const { value, notices } = run(z.object({ hosts: z.array(z.string()) }), { HOSTS: '"north,south"' }, { prefix: '' });
  expect([value.hosts, notices]).toEqual([['"north', 'south"'], [expect.stringMatching(/^HOSTS +hosts +the quotes/)]]);
});

describe('an empty variable', () => {
  const db = z.object({ db: z.object({ password: z.string() }) });
  it('is a notice for a required key, until the option is given', () => {
    expect(run(db, {}, ONE, 'DB_PASSWORD=').notices).toEqual([
      expect.stringMatching(/db.password +this key is required.*empty: 'unset'/),
    ]);
    expect(run(db, {}, { ...ONE, empty: 'string' }, 'DB_PASSWORD=')).toMatchObject({
      value: { db: { password: '' } },
      notices: [],
    });
    expect(failure(() => run(db, {}, { ...ONE, empty: 'unset' }, 'DB_PASSWORD=')).message).toMatch(
      /required; set DB_PASSWORD/,
    );
  });

  it('lets the layer below show, also through a reference', () => {
    expect(run(db, { DB_PASSWORD: '' }, { ...ONE, empty: 'unset' }, 'DB_PASSWORD=x').value.db.password).toBe('x');
    const { config } = jail(
      { 'a.yaml': 'x: low', 'a.local.yaml': 'x: ${X}' },
      { interpolate: true, env: { empty: 'unset', source: { X: '' } } },
    );
    expect(config.a.x).toBe('low');
  });

  it('makes no optional block, or the message names the option', () => {
    const source = { SMTP_HOST: '', SMTP_PORT: '' };
    const [strict, lax] = [z.number(), z.number().default(25)].map((port) =>
      z.object({ smtp: z.object({ host: z.string(), port }).optional() }),
    );
    expect(run(strict, source, { ...ONE, empty: 'unset' }).value).toEqual({});
    expect(failure(() => run(strict, source, ONE)).message).toMatch(/empty: 'unset'/);
    expect(run(lax, source, ONE).notices).toEqual([
      expect.stringMatching(/smtp +this block exists only because of empty variables.*empty: 'unset'/),
    ]);
  });
});

it("reads a source's variables as an environment at its place", async () => {
  const schema = z.object({
    word: z.string().meta({ env: 'WORD' }),
    db: z.object({ port: z.number(), host: z.string(), url: z.string() }),
  });
  const answer = {
    values: { 'db.port': '1' },
    variables: { WORD: 'hunter2', APP_DB_PORT: '2', APP_DB_HOST: 'stored', REGION: 'eu' },
  };
  const sources = [{ name: 'store', secret: true, fetch: async () => answer }];
  const env = { prefix: 'APP', separator: '_', source: { APP_DB_HOST: 'own' } };
  const { config } = open(
    'config.yaml',
    { 'config.yaml': 'db:\n  url: x-${REGION}' },
    { schema, sources, env, interpolate: true },
  );
  await fetchSources(config);
  expect(snapshot(config)).toEqual({ word: 'hunter2', db: { port: 2, host: 'own', url: 'x-eu' } });
  expect(redacted(config)).toEqual({ word: '[redacted]', db: { port: '[redacted]', host: 'own', url: '[redacted]' } });
  expect(explain(config, 'word')[0].origin).toEqual({ kind: 'source', name: 'store', variable: 'WORD' });
  answer.variables.APP_DB_PORT = 'wrong';
  await expect(fetchSources(config)).rejects.toThrow(/APP_DB_PORT \(store\) +db.port/);
});
