import { join } from 'node:path';
import { inspect } from 'node:util';
import Ajv from 'ajv';
import { describe, expect, it } from 'vitest';
import {
  createConfig,
  edit,
  explain,
  fetchSources,
  override,
  redacted,
  reload,
  snapshot,
  validate,
  withOverrides,
} from 'yamlfold';
import { fromNodeConfig } from 'yamlfold/node-config';
import { z } from 'zod';
import { shell } from '../../support/cli.js';
import { failure, jail, open, tempDir, write } from '../../support/jail.js';
import { LIBRARIES, opaque } from '../../support/libraries.js';

const whole = (text, options) => open('config.yaml', { 'config.yaml': text }, options);
const env = (source) => ({ env: { prefix: 'APP', source } });

describe.each(LIBRARIES)('with %s', (_, s, { withDefault, rule, transform, parse }) => {
  const App = rule(
    s.strictObject({
      stage: s.union([s.literal('dev'), s.literal('prod')]),
      listenPort: withDefault(s.number(), 80),
      db: s.object({ pass: s.optional(s.string()), pool: s.object({ max: withDefault(s.number(), 5) }) }),
      cache: s.optional(s.object({ ttl: withDefault(s.number(), 1) })),
    }),
    (app) => app.stage === 'dev' || app.db.pass !== undefined,
    ['db', 'pass'],
    'needed in prod',
  );
  const BROKEN = { code: 'INVALID', issues: [{ path: 'db.pass', message: expect.stringContaining('needed in prod') }] };
  const DEV = { stage: 'dev', listenPort: 80, db: { pool: { max: 5 } } };

  it('gives what the schema makes of all layers, with its required mappings read as empty', () => {
    const { config, warnings } = whole('stage: prod\ndb:', {
      schema: App,
      ...env({ APP_LISTEN_PORT: '81', APP_DB__PASS: '007' }),
    });
    validate(config);
    expect(snapshot(config)).toStrictEqual(
      parse(App, { stage: 'prod', listenPort: 81, db: { pass: '007', pool: {} } }),
    );
    expect([config.cache, 'cache' in config, config.has('cache'), warnings]).toEqual([undefined, false, false, []]);
  });

  it('judges a file and a variable by a rule across sections', () => {
    expect(failure(() => whole('stage: prod', { schema: App }).config.listenPort)).toMatchObject(BROKEN);
    const { message } = failure(() => whole('stage: dev', { schema: App, ...env({ APP_STAGE: 'prod' }) }).config.stage);
    expect(message).toMatch(/db\.pass +needed in prod.*config\.yaml/);
  });

  it('refuses an override, a reload and an edit that break it, and loses nothing', () => {
    const { config, dir, read } = whole('stage: dev\n', { schema: App });
    const { db } = config;
    expect(failure(() => edit(config, 'stage', (file) => file.set('', 'prod'), { to: 'base' }))).toMatchObject(BROKEN);
    expect(read('config.yaml')).toBe('stage: dev\n');
    write(dir, { 'config.yaml': 'stage: prod' });
    expect(failure(() => reload(config))).toMatchObject(BROKEN);
    const undo = override(config, { stage: 'prod' });
    expect(failure(() => db.pool)).toMatchObject(BROKEN);
    undo();
    expect(failure(() => withOverrides(config, { stage: 'prod' }, () => config.stage))).toMatchObject(BROKEN);
    expect([snapshot(config), config.db === db]).toEqual([DEV, true]);
  });

  it('refuses an unknown top-level key if it is strict, and else warns', () => {
    expect(failure(() => whole('stage: dev\nlistenProt: 1', { schema: App }).config.stage).message).toMatch(
      /config\.yaml:2:13 +listenProt +unknown key; did you mean listenPort\?/,
    );
    const { config, warnings } = whole('prot: 1', { schema: s.object({ port: withDefault(s.number(), 2) }) });
    expect([snapshot(config), warnings.map(({ message }) => message)]).toEqual([
      { port: 2 },
      [expect.stringMatching(/1:7 +prot .*did you mean port/)],
    ]);
  });

  it('names each missing key, and places an issue of the top level', () => {
    const Two = s.object({ a: s.object({ b: s.object({ c: s.string() }), d: s.number() }) });
    expect(failure(() => whole('', { schema: Two }).config.a).issues.map(({ path }) => path)).toEqual(['a.b.c', 'a.d']);
    const Small = rule(s.object({ n: s.number() }), ({ n }) => n < 5, [], 'too much');
    const { config, dir } = whole('# Top.\nn: 9', { schema: Small });
    expect(failure(() => config.n).issues).toMatchObject([
      { path: '', origin: { file: join(dir, 'config.yaml'), line: 2 } },
    ]);
    config.runtime.n = 8;
    expect(failure(() => config.n).message).toBe('config.runtime  too much');
  });

  it('takes a union and a transform at the top, and hides a secret that moves', () => {
    const Either = s.union([
      s.object({ kind: s.literal('a'), x: s.string() }),
      s.object({ kind: s.literal('b'), x: s.number() }),
    ]);
    expect(['a', 'b'].map((kind) => whole(`kind: ${kind}\nx: 1.10`, { schema: Either }).config.x)).toEqual([
      '1.10',
      1.1,
    ]);
    const Moved = transform(s.object({ db: s.object({ pass: s.string() }) }), ({ db }) => ({
      client: { login: `a/${db.pass}` },
    }));
    const { config } = whole('db: {pass: hunter2}', { schema: Moved });
    expect([config.client.login, config.db, redacted(config)]).toEqual([
      'a/hunter2',
      undefined,
      { client: { login: '[redacted]' } },
    ]);
  });

  it('lets a reference see the defaults of a mapping that no layer sets', () => {
    const schema = s.object({ n: s.number(), db: s.object({ pool: s.object({ max: withDefault(s.number(), 5) }) }) });
    expect(whole('n: ${db.pool.max}', { schema, interpolate: true }).config.n).toBe(5);
  });

  it('works on a directory, on subdirectories, and for node-config', () => {
    const files = { 'db/pool.yaml': 'max: 9', 'db.yaml': '' };
    expect(snapshot(jail(files, { schema: App, nested: true, ...env({ APP_STAGE: 'dev' }) }).config)).toEqual({
      ...DEV,
      db: { pool: { max: 9 } },
    });
    const dir = tempDir({ 'default.json': '{"stage": "dev"}', 'custom-environment-variables.yaml': 'stage: STAGE' });
    expect(snapshot(fromNodeConfig({ dir, schema: App, env: { source: {} } }))).toEqual(DEV);
    expect(failure(() => fromNodeConfig({ dir, schema: App, env: { source: { STAGE: 'prod' } } }).stage)).toMatchObject(
      BROKEN,
    );
  });
});

const Two = z.object({ a: z.object({ n: z.number() }), b: z.object({ n: z.number().default(0) }) });

it('forgets the files of one section, and takes no new file before a reload', () => {
  const { config, dir } = jail({ 'a.yaml': 'n: 1', 'b.yaml': 'n: 1' }, { schema: Two });
  const { a, b } = config;
  write(dir, { 'a.yaml': 'n: 2', 'b.yaml': 'n: 2', 'broken.yaml': '[' });
  a.clear();
  expect([a.n, b.n, config.a === a, failure(() => reload(config)).code]).toEqual([2, 1, true, 'SYNTAX']);
  config.runtime.b.n = 3;
  expect([a.n, b.n]).toEqual([2, 3]);
});

it('caches no failure, and lets an edit mend the config', () => {
  const { config, dir } = whole('a: {n: x}', { schema: Two });
  failure(() => config.a);
  write(dir, { 'config.yaml': 'a: {n: y}\nb: {n: 7}' });
  expect(failure(() => config.a).issues).toHaveLength(1);
  edit(config, 'a', (file) => file.set('n', 1));
  expect(snapshot(config)).toEqual({ a: { n: 1 }, b: { n: 7 } });
});

it('judges a fetch by the whole schema', async () => {
  const values = { 'b.n': 1 };
  const schema = Two.refine(({ a, b }) => b.n <= a.n, { path: ['b', 'n'] });
  const { config } = whole('a: {n: 1}', { schema, sources: [{ name: 'store', fetch: async () => ({ values }) }] });
  await fetchSources(config);
  values['b.n'] = 2;
  await expect(fetchSources(config)).rejects.toThrow(/^store +b\.n/);
  expect(config.b.n).toBe(1);
});

it('explains, and follows marks', () => {
  const schema = z.object({ dsn: z.string().meta({ secret: true }), n: z.number().default(3) });
  const { config } = whole('dsn: hunter2', { schema });
  expect(explain(config)).toMatchObject([
    { path: 'dsn', value: '[redacted]', origin: { line: 1 } },
    { path: 'n', value: 3, origin: { kind: 'default' } },
  ]);
  expect(
    inspect(whole('a: hunter2', { schema: z.object({ a: z.string() }).meta({ secret: true }) }).config),
  ).not.toContain('hunter2');
});

it('takes a schema that tells nothing about itself, or takes any key', () => {
  expect(snapshot(whole('', { schema: opaque(Two), ...env({ APP_A__N: '1' }) }).config)).toEqual({
    a: { n: 1 },
    b: { n: 0 },
  });
  const missing = failure(() => whole('', { schema: opaque(Two.extend({ c: z.string() })) }).config.a);
  expect(missing.issues.map(({ path, message }) => `${path} ${message.split(';')[0]}`)).toEqual([
    'a.n required',
    'c required',
  ]);
  expect(snapshot(whole('a: 1', { schema: z.record(z.string(), z.number()), ...env({ APP_B: '2' }) }).config)).toEqual({
    a: 1,
    b: 2,
  });
});

it.each([
  [{ schema: Two, schemas: {} }, /not both/],
  [{ schemas: Two }, /use schema$/],
  [{ schema: Two.shape }, /options\.schema must be a zod schema/],
  [{ schema: z.object({}).transform(() => 1) }, /must be a mapping/],
])('refuses the options of case %#', (options, message) => {
  expect(failure(() => createConfig(tempDir(), options).a)).toMatchObject({
    code: 'USAGE',
    message: expect.stringMatching(message),
  });
});

it.each(['zod', 'zod/v3'])('works in every command, with %s', (library) => {
  const { yamlfold } = shell({
    'config.yaml': 'stage: dev\n',
    'config.prod.yaml': 'stage: prod\n',
    'app.js': `import { createConfig } from 'yamlfold'; import { z } from '${library}';
      const App = z.strictObject({ stage: z.enum(['dev', 'prod']), db: z.object({ port: z.number().default(1), pass: z.string().optional() }) })
        .refine((app) => app.stage === 'dev' || app.db.pass, { path: ['db', 'pass'], message: 'needed in prod' });
      export default createConfig('config.yaml', { schema: App, env: { prefix: 'APP' } });`,
  });
  const run = (words) => yamlfold(`${words} --config app.js`);
  expect([run('print').stdout, run('explain db.port').stdout]).toEqual([
    'stage: dev\ndb:\n  port: 1\n',
    'db.port\n  is   1  schema default\n',
  ]);
  expect(run('check --strict --profile prod')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('needed in prod'),
  });
  expect([run('set stage prod').status, run('set db.pass 007').status, run('get db.pass').stdout]).toEqual([
    1,
    0,
    '007\n',
  ]);
  expect(run('diff prod').stdout).toBe('- stage = dev\n+ stage = prod\n');
  expect(run('env').stdout).toMatch(/# db\.port \(number.*\nAPP_DB__PORT=/);
  const accepts = new Ajv({ strict: false }).compile(JSON.parse(run('schema').stdout));
  expect(
    [{ db: { port: 2 } }, { db: { port: 'x' } }, { stage: 'x' }, { other: 1 }].map((value) => accepts(value)),
  ).toEqual([true, false, false, false]);
});
