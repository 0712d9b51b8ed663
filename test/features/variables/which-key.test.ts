// Which key a variable sets, when several names or several keys come into question.
import { join } from 'node:path';
import { Schema } from 'effect';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import { explain, fetchSources, override, reload, validate } from 'yamlfold';
import { z } from 'zod';
import { failure, write } from '../../support/jail.js';
import { quietValue, service, started } from '../../support/service.js';

const matching = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));
const text = z.string().optional();

describe("a key's own name", () => {
  const schema = z.object({ user: z.string().meta({ env: 'DB_USER' }) });

  it.each([
    ['both in the process', { source: { DB_USER: 'app', USER: 'root' } }],
    ['the mark in a dotenv file', { dotenv: 'DB_USER=app', source: { USER: 'root' } }],
    ['the mark as a secret file', { files: { 'secrets/DB_USER': 'app' }, source: { USER: 'root' } }],
    ['the _FILE form', { files: { u: 'app' }, source: (dir) => ({ DB_USER_FILE: join(dir, 'u'), USER: 'root' }) }],
  ])('goes before the derived name: %s', (_, setup) => {
    const { config, value, warnings, notices } = started({ schema, ...setup });
    expect([value, warnings, notices]).toEqual([{ user: 'app' }, [], []]);
    expect(explain(config, 'user')[0].shadowed.map(({ origin }) => origin.name)).toContain('USER');
  });

  it('goes first as an alias too, and not under a prefix', () => {
    const aliases = { DB_USER: 'user' };
    expect(quietValue({ yaml: 'user: x', env: { aliases }, source: { DB_USER: 'a', USER: 'r' } })).toEqual({
      user: 'a',
    });
    const source = { DB_USER: 'a', APP_USER: 'p' };
    expect(quietValue({ schema, env: { prefix: 'APP' }, source })).toEqual({ user: 'p' });
  });

  it('follows the order of its mark, though the second name is the derived one', () => {
    const telemetry = z.boolean().meta({ env: ['UPDATES', 'TELEMETRY'] });
    const setup = { schema: z.object({ telemetry }) };
    expect(quietValue({ ...setup, source: { UPDATES: 'false', TELEMETRY: 'true' } })).toEqual({ telemetry: false });
    expect(quietValue({ ...setup, source: { TELEMETRY: 'true' } })).toEqual({ telemetry: true });
  });

  it('is in upper case, if a lower-case twin differs', () => {
    const source = { no_proxy: 'lower', NO_PROXY: 'upper' };
    expect(quietValue({ schema: z.object({ NO_PROXY: text }), source })).toEqual({ NO_PROXY: 'upper' });
  });
});

describe('the standard variables of a system', () => {
  it.each([
    ['os: mine', { OS: 'Windows_NT' }, { os: 'Windows_NT' }],
    ['username: mine', { USERNAME: 'pat' }, { username: 'pat' }],
    ['ssl: {cert: mine}', (dir) => ({ SSL_CERT_FILE: join(dir, 'ca') }), { ssl: { cert: 'pem' } }],
  ])('set %j with a notice', (yaml, source, value) => {
    expect(started({ yaml, source, files: { ca: 'pem' } })).toMatchObject({
      value,
      warnings: [],
      notices: matching(/standard variable of the system.*env mark/),
    });
  });

  it('get no notice once they are named, and no report if they set nothing', () => {
    const os = z.string().meta({ env: 'OS' });
    expect(quietValue({ schema: z.object({ os }), source: { OS: 'nt' } })).toEqual({ os: 'nt' });
    expect(quietValue({ yaml: 'temp: 5', source: { TMP: 'C:\\t' } })).toEqual({ temp: 5 });
  });
});

describe('a variable that cannot take effect', () => {
  it.each(['', 'APP_'])('is a warning if it is broken JSON for a section, with the prefix %j', (prefix) => {
    const source = { [`${prefix}DB`]: '{"host":"prod",}' };
    expect(started({ yaml: 'db: {host: dev}', env: { prefix }, source })).toMatchObject({
      value: { db: { host: 'dev' } },
      warnings: matching(/DB.*a mapping takes only JSON/),
    });
  });

  it('is a warning that names both, if another variable makes its key a mapping', () => {
    const schema = z.object({ redis: z.union([z.string(), z.object({ enabled: z.boolean() })]) });
    const { warnings } = started({ schema, source: { REDIS: 'redis://cache', REDIS_ENABLED: 'true' } });
    expect(warnings).toEqual(matching(/REDIS\b.*REDIS_ENABLED/));
    expect(warnings[0]).not.toContain('cache');
  });

  it('is a notice and a hint if it lacks the prefix', async () => {
    const env = { prefix: 'APP' };
    const dotenv = 'DB_PASSWORD=x';
    expect(started({ yaml: 'db: {password: a}', env, dotenv }).notices).toEqual(
      matching(/\.env:1.*does not have the prefix APP_/),
    );

    const sources = [{ name: 'store', fetch: async () => ({ variables: { DB_PASSWORD: 'x' } }) }];
    const made = service({ yaml: 'db: {password: a}', env, sources });
    await fetchSources(made.config);
    expect(started(made).notices).toEqual(matching(/DB_PASSWORD \(store\).*does not have the prefix APP_/));

    const schema = z.object({ db: z.object({ password: z.string() }) });
    expect(failure(() => started({ schema, yaml: 'db: {}', env, dotenv })).message).toMatch(
      /set APP_DB_PASSWORD.*\.env:1.*does not have the prefix/,
    );
  });

  it('is reported if the schema does not list its keys', () => {
    const schema = Schema.toStandardSchemaV1(Schema.Struct({ db: Schema.Struct({ host: Schema.String }) }));
    const { message } = failure(() => started({ schema, yaml: 'db: {}', source: { DB_HOST: 'h' } }));
    expect(message).toMatch(/does not list its keys.*env\.aliases/);
    expect(message).not.toMatch(/separator/);

    const Optional = Schema.Struct({ db: Schema.Struct({ host: Schema.optional(Schema.String) }) });
    const setup = { schema: Schema.toStandardSchemaV1(Optional), yaml: 'db: {}', source: { DB_HOST: 'h' } };
    expect(started(setup).notices).toEqual(matching(/DB_HOST.*does not list its keys/));
  });
});

describe('keys that a name cannot spell', () => {
  it('reaches into a loose object with two underscores', () => {
    const schema = z.object({ db: z.looseObject({ host: text }) });
    expect(quietValue({ schema, yaml: 'db: {}', source: { DB_OPTIONS__ENCRYPT: 'true' } })).toEqual({
      db: { options: { encrypt: expect.toBeOneOf([true, 'true']) } },
    });
  });

  it.each([
    ['_', 'KAFKA_BOOTSTRAP_SERVERS'],
    ['__', 'KAFKA__BOOTSTRAP_SERVERS'],
  ])('matches a dot in a key, with the separator %s', (separator, name) => {
    const setup = { yaml: 'kafka: {bootstrap.servers: dev}', env: { separator }, source: { [name]: 'prod' } };
    expect(quietValue(setup)).toEqual({ kafka: { 'bootstrap.servers': 'prod' } });
  });
});

describe('the entries of a record', () => {
  const storage = z.record(z.string(), z.object({ driver: text, key: text, apiKey: text }));
  const schema = z.object({ storage });

  it('include one that another variable makes', () => {
    const source = { STORAGE_PUBLIC_API_KEY: 'k', STORAGE_PUBLIC_API_DRIVER: 'd' };
    expect(quietValue({ schema, source })).toEqual({ storage: { public_api: { driver: 'd', key: 'k' } } });
  });

  it('are in conflict if two of them fit', () => {
    const yaml = 'storage: {public: {}, public_api: {}}';
    const error = failure(() => started({ schema, yaml, source: { STORAGE_PUBLIC_API_KEY: 'k' } }));
    expect(error.code).toBe('CONFLICT');
  });

  it('take the _FILE form before a new entry is made', () => {
    const db = z.record(z.string(), z.object({ file: text, password: text }));
    const source = (dir) => ({ DB_MAIN_PASSWORD_FILE: join(dir, 'word') });
    expect(quietValue({ schema: z.object({ db }), yaml: 'db: {main: {}}', files: { word: 'w' }, source })).toEqual({
      db: { main: { password: 'w' } },
    });
  });

  it('are named in a notice about a new one that starts like them', () => {
    const setup = { schema, yaml: 'storage: {s3: {}}' };
    expect(started({ ...setup, source: { STORAGE_S3_ACCESS_KEY: 'k' } })).toMatchObject({
      value: { storage: { s3: {}, s3_access: { key: 'k' } } },
      notices: matching(/new entry, and sets nothing in s3;/),
    });
    expect(quietValue({ ...setup, source: { STORAGE_S3_ACCESS__KEY: 'k' } })).toHaveProperty('storage.s3_access.key');
  });

  it.each([
    ['_', 'FLAGS_NEW_CHECKOUT'],
    ['__', 'FLAGS__NEW_CHECKOUT'],
  ])("include those of the schema's default, with the separator %s", (separator, name) => {
    const flags = z.record(z.string(), z.boolean()).default({ newCheckout: false });
    expect(quietValue({ schema: z.object({ flags }), env: { separator }, source: { [name]: 'true' } })).toEqual({
      flags: { newCheckout: true },
    });
  });

  it("may have a name like Kubernetes', unless the service's other variables are there", () => {
    const setup = { schema: z.object({ up: z.record(z.string(), z.string()).default({}) }), env: { prefix: 'APP' } };
    const mine = { APP_UP_AUTH_SERVICE_HOST: 'mine' };
    expect(quietValue({ ...setup, source: mine })).toEqual({ up: { auth_service_host: 'mine' } });
    const source = { ...mine, APP_UP_AUTH_SERVICE_PORT: '80', APP_UP_AUTH_PORT: 'tcp://10.96.0.5:80' };
    expect(quietValue({ ...setup, source })).toEqual({ up: {} });
  });
});

describe('a secret file', () => {
  const yaml = 'db: {password: change-me}';

  it.each([
    ['APP', '_', 'APP_DB_PASSWORD'],
    ['APP', '__', 'APP_DB__PASSWORD'],
    ['', '_', 'DB_PASSWORD'],
  ])('may be named as a variable with the prefix %j and the separator %s', (prefix, separator, name) => {
    const setup = { yaml, env: { prefix, separator }, files: { [`secrets/${name}`]: 'mounted\n' } };
    expect(quietValue(setup)).toEqual({ db: { password: 'mounted' } });
    expect(quietValue({ ...setup, source: { [name]: 'passed' } })).toEqual({ db: { password: 'passed' } });
  });

  it('may be named as a mark, and a reload sees it change', () => {
    const schema = z.object({ db: z.object({ password: z.string().meta({ env: 'PGPASSWORD' }) }) });
    const { config, dir } = started({ schema, yaml, env: { prefix: 'APP' }, files: { 'secrets/PGPASSWORD': 'one' } });
    write(dir, { 'secrets/PGPASSWORD': 'two' });
    expect([config.db.password, reload(config).length, config.db.password]).toEqual(['one', 1, 'two']);
    override(config, { db: { password: 'three' } }, () => expect(config.db.password).toBe('three'));
  });

  it('makes its key known to the variables above it', () => {
    const setup = { yaml: 'db: {}', files: { 'secrets/db.pass': 'old' }, source: { DB_PASS: 'new' } };
    expect(quietValue(setup)).toEqual({ db: { pass: 'new' } });
  });
});

describe('a name in a reference', () => {
  const prod = { files: { word: 'prod\n' }, source: (dir) => ({ DB_PASSWORD_FILE: join(dir, 'word') }) };
  const schema = z.object({ db: z.object({ password: z.string(), url: z.string() }) });

  it.each([
    ['a dotenv file', { dotenv: 'DB_PASSWORD=dev\nDB_URL=pg://u:${DB_PASSWORD}@h' }],
    ['YAML', { dotenv: 'DB_PASSWORD=dev', yaml: 'db:\n  url: pg://u:${DB_PASSWORD}@h', interpolate: true }],
  ])('has the value of its _FILE form in %s', (_, setup) => {
    expect(quietValue({ schema, ...prod, ...setup })).toEqual({ db: { password: 'prod', url: 'pg://u:prod@h' } });
  });

  it.each([
    [{ yaml: 'url: redis://h:${REDIS_PORT:-6379}', interpolate: true }],
    [{ yaml: 'url: x', dotenv: 'URL=redis://h:${REDIS_PORT:-6379}' }],
  ])("gets a notice if it is Kubernetes' URL of a service: %j", (setup) => {
    const { notices } = started({ ...setup, source: { REDIS_PORT: 'tcp://10.96.0.5:6379' } });
    expect(notices).toEqual(matching(/REDIS_PORT.*Kubernetes.*enableServiceLinks/));
    expect(quietValue({ ...setup, source: { REDIS_PORT: '1' } })).toEqual({ url: 'redis://h:1' });
  });
});

it.each([
  ['the prefix', v.fallback(v.number(), 3000), 'PORT'],
  ['a mark', v.fallback(v.pipe(v.number(), v.metadata({ env: 'HTTP' })), 3000), 'HTTP'],
  ['a mark outside it', v.pipe(v.fallback(v.number(), 3000), v.metadata({ env: 'HTTP' })), 'HTTP'],
])("converts text under valibot's fallback, by %s", (_, port, name) => {
  const schema = v.object({ port });
  expect(quietValue({ schema, source: { [name]: '8080' } })).toEqual({ port: 8080 });
  const { config, notices } = service({ schema, source: { [name]: 'eighty' } });
  validate(config);
  expect([config.port, notices.length]).toEqual([3000, 1]);
});
