// A key behaves the same at the top of a whole file as one level down, and only a swap drops the last good config.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createConfig, edit, fetchSources, override, redacted, reload, snapshot, validate, watch } from 'yamlfold';
import { z } from 'zod';
import { failure, jail, open, tempDir, write } from '../support/jail.js';
import { native } from '../support/platform.js';

const whole = (text, options, more) => open('config.yaml', { 'config.yaml': text, ...more }, options);
const env = (source, aliases) => ({ env: { prefix: 'APP', source, aliases } });
const secrets = (dir) => ({ secretsDir: join(dir, 's') });
const sourceOf = (files) => ({ sources: [{ name: 'store', fetch: async () => ({ files }) }] });

function checked({ config, warnings, dir }) {
  validate(config);
  return [snapshot(config), warnings.map(({ message }) => message.replaceAll(native(`${dir}/`), ''))];
}

it.each([
  ['db: {password: &p hunter2}\nreplica: {login: *p}'],
  ['db: {password: !include p/word.yaml}\nreplica: {login: !include p/word.yaml}'],
])('hides a secret under every key that shares it: %j', (text) => {
  const { config } = whole(text, { include: true }, { 'p/word.yaml': 'hunter2' });
  expect([redacted(config, 'replica'), config.replica.login]).toEqual([{ login: '[redacted]' }, 'hunter2']);
});

describe('a variable', () => {
  it.each([
    ['broker: tcp://a:1', env({ APP_BROKER: 'tcp://b:2' }), { broker: 'tcp://b:2' }],
    ['port: 1', env({ APP_PORT: 'tcp://b:2', APP_PORT_2_TCP: 'tcp://b:2', APP_PORT_2_TCP_PORT: '2' }), { port: 1 }],
    [
      'redis: {port: 1}',
      env({ REDIS_PORT: 'tcp://10.0.0.9:80' }, { REDIS_PORT: 'redis.port' }),
      { redis: { port: 1 } },
    ],
    ['url: a', env({ REDIS_PORT: 'tcp://b:80' }, { REDIS_PORT: 'url' }), { url: 'tcp://b:80' }],
    ['logFile: a', env({ APP_LOG_FILE: 'b' }), { logFile: 'b' }],
    ['db: {host: a, n: 1}', env({ APP_DB: '{"host":"b"}' }), { db: { host: 'b', n: 1 } }],
    ['user: {a: 1}', { env: { prefix: '', source: { USER: 'root' } } }, { user: { a: 1 } }],
    ['db: {url: a}', env({ APP_DATABASE__URL: 'b' }, { APP_DATABASE__URL: 'db.url' }), { db: { url: 'b' } }],
    ['url: ${APP_X__URL}', { ...env({ APP_X__URL: 'b' }), interpolate: true }, { url: 'b' }],
    [
      'db: {dsn: a}',
      { ...env({ APP_DB__URL: 'b' }, { APP_DB__URL: 'db.dsn' }), schemas: { db: z.object({ dsn: z.string() }) } },
      { db: { dsn: 'b' } },
    ],
  ])('over %j takes effect or is none of ours, with no warning (%#)', (text, options, expected) => {
    expect(checked(whole(text, options))).toEqual([expected, []]);
  });

  it("counts in an alias's _FILE form, with no warning", () => {
    const options = (dir) => env({ APP_DB_PASS_FILE: join(dir, 'word') }, { APP_DB_PASS: 'db.pass' });
    expect(checked(whole('db: {pass: a}', options, { word: 'b' }))).toEqual([{ db: { pass: 'b' } }, []]);
  });

  it.each([
    ['db: {host: a}', { APP_DB: 'hunter2' }, 'APP_DB  db  a mapping takes only JSON, so this is ignored'],
    [
      'hosts: [a]',
      { APP_HOSTS_0: 'b' },
      expect.stringMatching(/^APP_HOSTS_0 +hosts\[0\] .*did you mean APP_HOSTS__0\?/),
    ],
  ])('over %j is a warning: %j', (text, source, message) => {
    expect(checked(whole(text, env(source)))).toEqual([snapshot(whole(text).config), [message]]);
  });

  it('sets a section that an edit has made', () => {
    const { config } = whole('a: 1', env({ APP_N__X: '2' }));
    validate(config);
    edit(config, 'n', (file) => file.set('x', 1));
    expect(config.n.x).toBe(2);
  });
});

it('takes a secret file for a top-level key, and says how to name one for a deeper key', () => {
  const files = { 's/apiKey': 'real\n', 's/db_password': 'y', 's/other': 'z' };
  expect(checked(whole('apiKey: change-me\ndb: {password: x}', secrets, files))).toEqual([
    { apiKey: 'real', db: { password: 'x' } },
    [expect.stringMatching(/^s[\\/]db_password .*did you mean db\.password\?/)],
  ]);
});

it('tells a watcher of a new top-level key', async () => {
  const { config, dir } = whole('a: 1');
  validate(config);
  let onChange;
  const changed = new Promise((resolve) => (onChange = resolve));
  const watcher = await watch(config, { onChange });
  onTestFinished(() => watcher.close());
  write(dir, { 'config.yaml': 'a: 1\nb: 2' });
  expect(await changed).toEqual([{ path: 'b', before: undefined, after: 2 }]);
});

it('keeps the last good config through an edit, a failed reload and a wrong override', () => {
  const { config, dir } = whole('port: 1\ndb: {n: 1}', { schemas: { port: z.number() } });
  validate(config);
  edit(config, 'db', (file) => file.set('n', 2), { to: 'base' });
  write(dir, { 'config.yaml': 'port: [' });
  failure(() => reload(config));
  expect(config.get('flag', false)).toBe(false);
  const undo = override(config, { port: 'x' });
  failure(() => config.port);
  undo();
  expect([snapshot(config), config.get('flag', false)]).toEqual([{ port: 1, db: { n: 2 } }, false]);
});

it('has a section follow an edit of a file that it includes', () => {
  const files = { 'shared/pool.yaml': 'max: 1', 'db.yaml': 'pool: !include shared/pool.yaml' };
  const schemas = { db: z.object({ pool: z.object({ max: z.number() }) }) };
  const { config } = jail(files, { nested: true, include: true, schemas });
  validate(config);
  edit(config, 'shared/pool', (file) => file.set('max', 2), { to: 'base' });
  expect(failure(() => edit(config, 'shared/pool', (file) => file.set('max', 'x'), { to: 'base' })).code).toBe(
    'INVALID',
  );
  expect(config.db.pool.max).toBe(2);
});

it("sorts a source's files anew when a section appears", async () => {
  const { config, dir } = whole('a: 1', sourceOf({ 'c.prod.yaml': 'n: 2' }));
  await fetchSources(config);
  expect(snapshot(config)).toEqual({ a: 1, 'c.prod': { n: 2 } });
  write(dir, { 'config.yaml': 'a: 1\nc: {n: 1}' });
  reload(config);
  expect(snapshot(config)).toEqual({ a: 1, c: { n: 1 } });
});

it.each([
  [['config.yaml'], 'config.local.yml', /^config\.local\.yml .*name it config\.local\.yaml/],
  [['base.yaml', 'config.yaml'], 'config.yml', /^config\.yml .*name it config\.yaml/],
])('warns, beside %j, of %s', (locations, name, message) => {
  expect(checked(open(locations, { [locations[0]]: 'a: 1', [name]: 'a: 2' }))).toEqual([
    { a: 1 },
    [expect.stringMatching(message)],
  ]);
});

it('refuses the empty directory that Docker makes for a missing mount', () => {
  const path = join(tempDir(), 'config.yaml');
  mkdirSync(path);
  const { code, message } = failure(() => createConfig(path, { schemas: { port: z.number().default(1) } }).port);
  expect([code, message]).toEqual(['READ', expect.stringMatching(/config\.yaml .*empty directory.*Docker/)]);
});

it("warns of a source's file that has the name of the whole file", async () => {
  const made = whole('a: 1', sourceOf({ 'config.yaml': 'a: 2' }));
  await fetchSources(made.config);
  expect(checked(made)[1]).toEqual([expect.stringMatching(/^config\.yaml \(store\) .*makes the section config/)]);
});
