import { join } from 'node:path';
import { format, inspect } from 'node:util';
import fc from 'fast-check';
import * as v from 'valibot';
import { expect, it } from 'vitest';
import { ConfigError, createConfig, explain, redacted, snapshot, validate } from 'yamlfold';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { z as z3 } from 'zod/v3';
import { failure, jail, tempDir } from '../../support/jail.js';

const deep = (value) => inspect(value, { depth: null, showHidden: true, maxStringLength: null });
const printed = (config) =>
  deep(config) + deep(config.db) + format('%o %s', config.db, config.db) + deep(explain(config, 'db'));

it.each([
  'pass',
  'PASSWORD',
  'db_pass',
  'dbpass',
  'clientSecret',
  'api-key',
  'APIKey',
  'private_key',
  'authToken',
  'tokens',
])('redacts the key %s, but gives it to a reader', (key) => {
  const { config } = jail({ 'db.yaml': `${key}: [hunter1]`, 'db.local.yaml': `${key}: [hunter2]` });
  expect(printed(config)).not.toMatch(/hunter/);
  expect(inspect(config.db)).toContain('[redacted]');
  for (const truth of [config.db, snapshot(config), explain(config, 'db', { reveal: true })]) {
    expect(JSON.stringify(truth)).toContain('hunter2');
  }
});

it.each(['bypass', 'passenger', 'maxTokens', 'tokenizer', 'secretary', 'key'])('shows the key %s', (key) => {
  expect(explain(jail({ 'db.yaml': `${key}: x` }).config, 'db')[0].value).toBe('x');
});

class Login {
  constructor(value) {
    this.word = value.password;
  }
}
const joined = z
  .object({ pass: z.string() })
  .transform(({ pass }) => ({ dsn: `u/${pass}`, pair: new Map([['p', pass]]) }));

it.each([
  ['the secrets option', 'dsn: {a: hunter2}', { secrets: ['db.dsn'] }],
  [
    'zod meta',
    'dsn: hunter2',
    { schemas: { db: z.object({ dsn: z.string().meta({ secret: true }).default('hunter1') }) } },
  ],
  ['a reference', 'pass: hunter2\na: x${db.pass}\nb: ${db.a}', {}],
  ['a reference to a marked mapping', 'a: {b: hunter2}\nc: ${db.a}', { secrets: ['db.a.b'] }],
  ['the name of a variable', 'a: x${API_TOKEN}\nb: ${MY_SECRET:-hunter1}', {}],
  ['the name of an alias', '', { env: { aliases: { API_TOKEN: 'db.a' }, source: { API_TOKEN: 'hunter2' } } }],
  ['a replaced default', 'a: ${MY_SECRET:-hunter1}', { argv: ['--set', 'db.a=1'] }],
  ['its key, when YAML takes it for a mapping', 'pass: {hunter2}', {}],
  ['an alias', 'x-a: &p hunter2\npass: *p', { argv: ['--set', 'db.pass=1'] }],
  ['inheritance', 'pass: hunter2\na: {inherit: pass}', { inherit: true }],
  ['a schema that builds on one', 'pass: hunter2', { schemas: { db: joined } }],
  ['a class', 'a: !login {password: hunter2}', { yaml: { tags: { '!login': (value) => new Login(value) } } }],
  [
    'a URL object',
    'a: x://u:hunter2@h',
    { schemas: { db: z.object({ a: z.string().transform((text) => new URL(text)) }) } },
  ],
])('knows a secret by %s', (_, text, options) => {
  const { config } = jail(
    { 'db.yaml': text },
    { interpolate: true, env: { source: { API_TOKEN: 'hunter2' } }, ...options },
  );
  expect(printed(config)).toContain('[redacted]');
  expect(printed(config)).not.toMatch(/hunter/);
});

it.each([
  ['mysql://app:p@ss/w#rd@host:1/db', 'mysql://app:[redacted]@host:1/db'],
  ['redis://:pw@a,redis://:pw@b', 'redis://:[redacted]@a,redis://:[redacted]@b'],
  ['jdbc:x://host/db?user=u&password=pw&ssl=1', 'jdbc:x://host/db?user=u&password=[redacted]&ssl=1'],
  ['https://host:8080/@me', 'https://host:8080/@me'],
])('shows %s as %s', (url, shown) => {
  expect(explain(jail({ 'db.yaml': `url: "${url}"` }).config, 'db.url')[0].value).toBe(shown);
});

it('redacts what a secret file holds under any key, and config.runtime', () => {
  const { config } = jail(
    { 'db.yaml': 'a: hunter1\nb: {}', 's/db.a': 'hunter2', 's/db.b': '{"c": "hunter3"}' },
    (dir) => ({ secretsDir: join(dir, 's') }),
  );
  config.runtime.db.pass = 'hunter4';
  expect(printed(config) + deep(config.runtime) + deep(config.runtime.db)).not.toMatch(/hunter/);
});

// This makes its own configs, which read the disk in the project `embedded` too.
it.skipIf(process.env.EMBEDDED)('lets no secret out of any layer, however the config is broken', () => {
  const SECRET = 'Zq7hunterZq7';
  const breaks = ['"', "'", '[', '{', '\t', ': ', '*', '!', '&', '@', '%', '|', '\\', '${', '\n  ', '\n- ', ','];
  const text = fc
    .tuple(fc.constantFrom('', '', '', ...breaks), fc.constantFrom('', '', '', ...breaks))
    .map(([before, after]) => before + SECRET + after);
  const quoting = z
    .any()
    .superRefine((value, context) => context.addIssue({ code: 'custom', message: `bad: ${JSON.stringify(value)}` }));
  const schemas = [
    undefined,
    quoting,
    z.strictObject({}),
    z.object({}),
    v.object({ pass: v.number() }),
    z.object({ pass: z.string().transform((each) => new URL(each)) }),
    ...[z.number(), z.boolean(), z.enum(['a']), z.array(z.number()), z.object({}), z.string(), quoting].map((pass) =>
      z.object({ pass }),
    ),
  ];
  const layer = fc.option(text, { nil: undefined, freq: 2 });
  const layers = fc.record({
    base: layer,
    local: layer,
    secret: layer,
    dotenv: layer,
    env: layer,
    target: layer,
    argv: layer,
    runtime: layer,
  });
  const outcomes = new Set();

  const property = fc.property(
    layers,
    fc.constantFrom(...schemas),
    fc.constantFrom('1', 'true', '[1]', '{a: 1}', 'x'),
    (given, db, below) => {
      const files = {
        'a/db.yaml': `pass: ${below}\nurl: "x://\${db.pass}"`,
        'b/db.yaml': given.base && `pass: ${given.base}`,
        'b/db.local.yaml': given.local && `pass: ${given.local}`,
        's/db.pass': given.secret,
        '.env': given.dotenv && `APP_DB__PASS=${given.dotenv}`,
        target: given.target,
      };
      const dir = tempDir(Object.fromEntries(Object.entries(files).filter(([, content]) => content)));
      const seen = [];
      const config = createConfig([join(dir, 'a'), join(dir, 'b')], {
        schemas: db && { db },
        interpolate: true,
        secretsDir: join(dir, 's'),
        env: {
          prefix: 'APP',
          files: join(dir, '.env'),
          source: { APP_DB__PASS: given.env, APP_DB__PASS_FILE: given.target && join(dir, 'target') },
        },
        argv: given.argv ? ['--set', `db.pass=${given.argv}`] : [],
        onWarning: (warning) => seen.push(deep(warning)),
        onNotice: (notice) => seen.push(deep(notice)),
      });
      config.runtime.db.pass = given.runtime;
      try {
        validate(config);
        seen.push(printed(config));
        outcomes.add('loaded');
      } catch (error) {
        if (!(error instanceof ConfigError)) throw error;
        seen.push(deep(error));
        outcomes.add(error.code);
      }
      expect(seen.join()).not.toMatch(/hunter/i);
    },
  );
  fc.assert(property, { seed: 3, numRuns: Number(process.env.FUZZ_RUNS ?? 600) });
  expect([...outcomes]).toEqual(expect.arrayContaining(['loaded', 'SYNTAX', 'INVALID']));
});

const shown = (text, options) => redacted(jail({ 'db.yaml': text }, options).config, 'db');

it.each([
  ['Uid=u;Pwd=X', 'Uid=u;Pwd=[redacted]'],
  ['host:6380,password=X,ssl=True', 'host:6380,password=[redacted],ssl=True'],
  ['app:X@tcp(db)/shop', 'app:[redacted]@tcp(db)/shop'],
  ['Server = s; Password = X Y; Pooling = true', 'Server = s; Password = [redacted]; Pooling = true'],
  ['AccountName=a;AccountKey=X+/X==;Suffix=s', 'AccountName=a;AccountKey=[redacted];Suffix=s'],
  ['https://X@host', 'https://[redacted]@host'],
  ['Password=ab&X;', 'Password=[redacted];'],
  ['Password="a;b=X";Db=d', 'Password=[redacted];Db=d'],
  ['postgres://u:2024#X@h', 'postgres://u:[redacted]@h'],
  ['host=h password=X dbname=d', 'host=h password=[redacted] dbname=d'],
  ['Bearer X1234567', 'Bearer [redacted]'],
  ['-----BEGIN RSA PRIVATE KEY-----\nX', '[redacted]'],
  ['{"user": "u", "password": "X"}', '[redacted]'],
  ...['ssh://git@host/repo', 'mailto:a@example.com', 'image@sha256:1', 'a=1;b=2', 'Basic authentication'].map(
    (text) => [text, text],
  ),
])('shows the text %j as %j', (text, expected) => {
  expect(shown(`a: ${JSON.stringify(text)}`).a).toBe(expected);
});

it.each([
  ...['auth', 'credentials', 'authorization', 'pwd', 'passcode', 'salt', 'encryptionKey', 'stripeKey'].map(
    (key) => `${key}: hunter2`,
  ),
  'network_key: [hunter2]',
  'ssl: {key: hunter2}',
  'auth: {user: u, pass: hunter2}',
  'credentials: {id: hunter2}',
  'env: [{name: DB_PASSWORD, value: hunter2}]',
])('hides %s', (text) => {
  expect(JSON.stringify(shown(text))).not.toContain('hunter2');
});

it.each([
  'auth: {provider: github}',
  '{sortKey: id, publicKey: abc}',
  '{passwordMinLength: 8, token_lifetime: 1d, privateKeyFile: k.pem}',
  'cors: {credentials: true}',
])('shows %s', (text) => {
  expect(JSON.stringify(shown(text))).not.toContain('[redacted]');
});

const marked = z.string().meta({ secret: true });
it.each([
  ['after a pipe', z.object({ a: z.string().pipe(marked) })],
  ['in zod/mini', mini.object({ a: mini.string().register(mini.globalRegistry, { secret: true }) })],
  [
    'beside what JSON Schema cannot express',
    z.object({
      a: marked,
      n: z
        .bigint()
        .default(1n)
        .meta({ examples: [1n] }),
    }),
  ],
  [
    'in text that the schema takes apart',
    z.object({
      a: z
        .string()
        .transform((k) => ({ k }))
        .pipe(z.object({ k: marked })),
    }),
  ],
  [
    'on a default that a transform moves',
    z.object({ a: marked, b: marked.default('hunter1') }).transform(({ b }) => ({ c: b })),
  ],
])('keeps to a mark %s', (_, db) => {
  expect(printed(jail({ 'db.yaml': 'a: hunter2' }, { schemas: { db } }).config)).not.toMatch(/hunter/);
});

it.each([
  v.pipe(
    v.string(),
    v.transform((text) => text.split(',')),
    v.array(v.picklist(['a'])),
  ),
  v.pipe(
    v.string(),
    v.transform((text) => text.split(',')[1]),
    v.email(),
  ),
  v.pipe(
    v.string(),
    v.transform((text) => ({ [text.slice(2)]: 1 })),
    v.strictObject({}),
  ),
  z3
    .string()
    .transform((text) => text.split(',')[1].toUpperCase())
    .pipe(z3.enum(['a'])),
  z3.string().refine(
    () => false,
    (text) => ({ message: `${text.slice(2, 8)} is weak` }),
  ),
])('quotes no part of a secret that a schema took apart (%#)', (token) => {
  const db = (token.safeParse ? z3 : v).object({ token });
  const error = failure(() => jail({ 'db.yaml': 'token: a,hunter2' }, { schemas: { db } }).config.db.token);
  expect([error.issues[0].path, /hunter/i.test(deep(error))]).toEqual(['db.token', false]);
});

it('takes * in secrets, and lets notSecret unmark only what looks secret', () => {
  const files = { 'db.yaml': 'c: {x: {id: 1, n: 2}}\nl: [{id: 3}]\ntoken: word\npass: a', 's/db.pass': 'hunter2' };
  const options = { secrets: ['db.c.*.id', 'db.l[*].id'], notSecret: ['db.token', 'db.pass'] };
  const { config } = jail(files, (dir) => ({ ...options, secretsDir: join(dir, 's') }));
  const db = { c: { x: { id: '[redacted]', n: 2 } }, l: [{ id: '[redacted]' }], token: 'word', pass: '[redacted]' };
  expect([redacted(config), redacted(config, 'db.pass')]).toStrictEqual([{ db }, '[redacted]']);
});
