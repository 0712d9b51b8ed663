import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { describe, expect, it, vi } from 'vitest';
import { createConfig, explain, snapshot, validate } from 'yamlfold';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { failure, jail, load, tempDir } from '../../support/jail.js';
import { needsUnix } from '../../support/platform.js';

const env = (source, more = {}) => ({ env: { prefix: 'APP', source }, ...more });
const withEnv = (base, source, more) => load(base, undefined, env(source, more));

describe('variables', () => {
  it.each([
    ['maxSize: 5', { APP_DB__MAX_SIZE: '9' }, { maxSize: 9 }],
    ['pool: {max-size: 5}', { APP_DB__POOL__MAXSIZE: ' -1.5e3 ' }, { pool: { 'max-size': -1500 } }],
    ['ssl: true', { APP_DB__SSL: 'false' }, { ssl: false }],
    ['ssl: false', { APP_DB__SSL: 'On' }, { ssl: true }],
    ['pass: x', { APP_DB__PASS: '007' }, { pass: '007' }],
    ['pass: x', { APP_DB__PASS: 'a: b' }, { pass: 'a: b' }],
    ['pass: x', { APP_DB__PASS: '${HOME}' }, { pass: '${HOME}' }],
    ['pass: x', { APP_DB__PASS: '' }, { pass: '' }],
    ['port: 1', { APP_DB__PORT: '' }, { port: 1 }],
    ['id: 1', { APP_DB__ID: '812345678901234567' }, { id: 812345678901234567n }],
    ['port: 1', { APP_PORT: 'tcp://10.0.0.1:80', APP_SERVICE_HOST: 'x', APP_DB: 'x', DB__PORT: '2' }, { port: 1 }],
    ['hosts: [a, b]', { APP_DB__HOSTS__1: 'c' }, { hosts: ['a', 'c'] }],
    ['hosts: [a]', { APP_DB__HOSTS__2: 'c', APP_DB__HOSTS__1: 'b' }, { hosts: ['a', 'b', 'c'] }],
    ['hosts: [{port: 1, n: a}]', { APP_DB__HOSTS__0__PORT: '2' }, { hosts: [{ port: 2, n: 'a' }] }],
    ['ports: [1]', { APP_DB__PORTS: '2, 3' }, { ports: [2, 3] }],
    ['ports: [1]', { APP_DB__PORTS__1: '2' }, { ports: [1, 2] }],
    ['ids: []', { APP_DB__IDS: '["a,b", 812345678901234567]' }, { ids: ['a,b', 812345678901234567n] }],
    ['pool: {min: 1}', { APP_DB__POOL__MAX: '3', APP_DB__POOL: '{"max": 2}' }, { pool: { min: 1, max: 3 } }],
    ['a: null', { APP_DB__A: '5', APP_DB__NEW_KEY__B: 'true' }, { a: '5', new_key: { b: 'true' } }],
  ])('over %j, %j', (base, source, expected) => {
    expect(withEnv(base, source, { interpolate: true })).toEqual(expected);
  });

  it.each([
    ['ssl: true', 'APP_DB__SSL', 'flase', /expected a boolean/],
    ['port: 1', 'APP_DB__PORT', '0x1f', /expected a number/],
    ['port: 1', 'APP_DB__PORT', '1e999', /expected a number/],
    ['pool: {a: 1}', 'APP_DB__POOL', 'a: hunter2', /JSON/],
    ['hosts: [a]', 'APP_DB__HOSTS', '["hunter2",]', /JSON/],
    ['hosts: [a, b]', 'APP_DB__HOSTS__5', 'hunter2', /past the end/],
    ['hosts: [a]', 'APP_DB__HOSTS__FIRST', 'hunter2', /index/],
    ['port: 1', 'APP_DB__PORT__X', 'hunter2', /not a mapping/],
    ['port: 1', 'APP_DB__', 'hunter2', /empty part/],
    ['maxSize: 1\nmax_size: 2', 'APP_DB__MAX_SIZE', 'hunter2', /both db.maxSize and db.max_size/],
    ['pass: x', 'APP_DB__PASS_FILE', '/no/such/hunter2', /does not exist/],
  ])('over %j, refuses %s=%s by name', (base, name, text, reason) => {
    const error = failure(() => withEnv(base, { [name]: text }));
    expect(error.message).toMatch(reason);
    expect(error.issues[0].origin).toEqual({ kind: 'env', name });
    expect(error.message + JSON.stringify(error)).not.toContain(text);
  });

  it('reports every bad variable at once', () => {
    expect(failure(() => withEnv('a: 1\nb: 1', { APP_DB__A: 'x', APP_DB__B: 'y' })).issues).toHaveLength(2);
  });

  it('refuses a variable that fits two sections', () => {
    const { config } = jail({ 'my-db.yaml': 'a: 1', 'my_db.yaml': 'a: 1' }, env({ APP_MY_DB__A: '2' }));
    expect(failure(() => config.my_db.a).message).toMatch(/both my-db and my_db/);
  });

  it.skipIf(process.env.EMBEDDED)('reads process.env when a section loads, and only if asked', () => {
    const { config, dir } = jail({ 'db.yaml': 'port: 1' }, { env: { prefix: 'APP_' } });
    vi.stubEnv('APP_DB__PORT', '2');
    expect(config.db.port).toBe(2);
    vi.stubEnv('APP_DB__PORT', '3');
    config.runtime.db.other = 1;
    expect(config.db.port).toBe(2);
    config.db.clear();
    expect(config.db.port).toBe(3);
    expect(createConfig(dir).db.port).toBe(1);
  });

  it('takes aliases, below the variables with the prefix', () => {
    const aliases = { PORT: 'db.port', HOST: 'db.hostName', UNSET: 'db.x' };
    const source = { PORT: '2', HOST: 'h', APP_DB__PORT: '3' };
    expect(load('port: 1', '', { env: { aliases, source } })).toEqual({ port: 2, hostName: 'h' });
    expect(load('port: 1', '', { env: { aliases, source, prefix: 'APP' } }).port).toBe(3);
  });

  it('reads a _FILE variable, less one line end, unless the key itself ends in File', () => {
    const file = join(tempDir({ pw: 'x\n\n' }), 'pw');
    expect(withEnv('pass: a', { APP_DB__PASS_FILE: file })).toEqual({ pass: 'x\n' });
    expect(withEnv('passFile: a', { APP_DB__PASS_FILE: file })).toEqual({ passFile: file });
    expect(withEnv('pass: a', { APP_DB__PASS_FILE: '' })).toEqual({ pass: 'a' });
    expect(load('pass: a', '', { env: { aliases: { PW: 'db.pass' }, source: { PW_FILE: file } } }).pass).toBe('x\n');
    const both = failure(() => withEnv('pass: a', { APP_DB__PASS: 'b', APP_DB__PASS_FILE: file }));
    expect(both.message).toMatch(/APP_DB__PASS_FILE.*APP_DB__PASS sets this too/);
  });
});

describe('types from a schema', () => {
  const source = { APP_DB__PORT: '5', APP_DB__ZIP: '007', APP_DB__SSL: 'yes', APP_DB__PORTS: '1,2', APP_DB__N: '' };
  const shape = (s) => ({
    port: s.number(),
    zip: s.string(),
    ssl: s.boolean(),
    ports: s.array(s.number()),
    n: s.optional(s.number()),
  });
  it.each([
    ['zod', z.object(shape(z))],
    ['zod/mini', mini.object(shape(mini))],
    ['valibot', v.object(shape(v))],
  ])('%s decides', (_, db) => {
    expect(withEnv('zip: 1', source, { schemas: { db } })).toEqual({ port: 5, zip: '007', ssl: true, ports: [1, 2] });
  });

  it.each([
    [z.union([z.literal('auto'), z.number()]), '5', 5],
    [z.union([z.literal('auto'), z.number()]), 'auto', 'auto'],
    [z.number().nullable(), 'null', null],
    [z.string().nullable(), 'null', 'null'],
    [z.bigint(), '5', 5n],
    [z.coerce.boolean(), 'false', false],
    [z.coerce.number().default(7), '', 7],
  ])('case %#', (type, text, expected) => {
    expect(withEnv('', { APP_DB__MY_KEY: text }, { schemas: { db: z.object({ myKey: type }) } })).toEqual({
      myKey: expected,
    });
  });

  it('indexes the default list', () => {
    const db = z.object({ hosts: z.array(z.string()).default(['a', 'b']) });
    expect(withEnv('', { APP_DB__HOSTS__1: 'c' }, { schemas: { db } }).hosts).toEqual(['a', 'c']);
  });

  it.each([z.object, z.strictObject])('warns of a key that the schema has no room for, case %#', (object) => {
    const { config, warnings } = jail(
      {},
      env({ APP_DB__PROT: '1' }, { schemas: { db: object({ port: z.number().default(5) }) } }),
    );
    expect(snapshot(config.db)).toEqual({ port: 5 });
    expect(warnings.map(({ message }) => message)).toEqual([expect.stringMatching(/APP_DB__PROT.*did you mean port/)]);
  });
});

describe('dotenv files', () => {
  const fromDotenv = (text) =>
    jail({ 'db.yaml': 'a: x', '.env': text }, (dir) => ({
      env: { prefix: 'APP', source: {}, files: [join(dir, '.env'), join(dir, 'missing')] },
    }));

  it.each([
    ['APP_DB__A=one # note', 'one', 1],
    ['\uFEFF# note\r\n\r\nexport APP_DB__A = "a # b"\r\n', 'a # b', 3],
    ['B="x\nAPP_DB__A=inside\n"\nAPP_DB__A=\'a\\n${B}\nb\'', 'a\\n${B}\nb', 4],
    ['APP_DB__A="a\\nb"\nB="\nAPP_DB__A=inside"', 'a\nb', 1],
    ['APP_DB__A=1\rAPP_DB__A=`2`', '2', 2],
    [Buffer.from('\uFEFFAPP_DB__A=é', 'utf16le'), 'é', 1],
  ])('reads %j', (text, value, line) => {
    const { config, dir, warnings } = fromDotenv(text);
    const origin = { kind: 'dotenv', file: join(dir, '.env'), line, name: 'APP_DB__A' };
    expect(explain(config, 'db.a')).toMatchObject([{ value, origin }]);
    expect(process.env.APP_DB__A).toBeUndefined();
    validate(config);
    expect(warnings).toEqual([]);
  });

  it('has validate warn of a line that the parser skips', () => {
    const { config, warnings } = fromDotenv('A=1\nAPP_DB__A hunter2\n');
    validate(config);
    expect(warnings.map(({ message }) => message)).toEqual([
      expect.stringMatching(/\.env:2 +the line is not NAME=value, so it is ignored$/),
    ]);
  });
});

it('reads a secret volume through its links', () => {
  needsUnix('symbolic links');
  const secretsDir = tempDir({ '..1/db.pass': '007\r\n', '..1/DB__MAX_SIZE': '9', 'ca.crt': '\0', token: 'x' });
  symlinkSync('..1', join(secretsDir, '..data'));
  for (const name of ['db.pass', 'DB__MAX_SIZE']) symlinkSync(`..data/${name}`, join(secretsDir, name));
  mkdirSync(join(secretsDir, 'kubernetes.io'));
  const { config, warnings } = jail(
    { 'db.yaml': 'maxSize: 1' },
    { secretsDir: [secretsDir, join(secretsDir, 'none')] },
  );
  validate(config);
  expect([snapshot(config.db), warnings]).toEqual([{ maxSize: 9, pass: '007' }, []]);
});

describe('arguments', () => {
  it('takes --set and leaves the rest', () => {
    const argv = [
      'node',
      '-v',
      '--set',
      'db.port=2',
      '--set=db.port=3',
      '--settle',
      '--set',
      'db["a=b"]=c=d',
      '--',
      '--set',
    ];
    expect(load('port: 1', '', { argv })).toEqual({ port: 3, 'a=b': 'c=d' });
  });

  it.each([[['--set', 'hunter2']], [['--set']], [['--set', '=hunter2']], [['--set', 'a[=hunter2']]])(
    'refuses %j',
    (argv) => {
      const { code, message } = failure(() => load('', '', { argv }));
      expect([code, message.includes('--set'), message.includes('hunter2')]).toEqual(['USAGE', true, false]);
    },
  );
});

it('has validate warn of what reaches no section', () => {
  const options = env({ APP_MYSLQ__A: '1' }, { profile: 'prdo', argv: ['--set', 'mysq.a=1'] });
  const { config, warnings } = jail({ 'mysql.yaml': 'a: 1', 'mysql.prod.yaml': '' }, options);
  validate(config);
  expect(warnings.map(({ message }) => message)).toEqual([
    'no file has the profile prdo; did you mean prod?',
    'APP_MYSLQ__A  there is no section myslq, so this is ignored; did you mean mysql?',
    '--set mysq.a  there is no section mysq, so this is ignored; did you mean mysql?',
  ]);
});

it.each([
  ['production', 'prod', '; did you mean prod?'],
  ['dev', 'development', '; did you mean development?'],
  ['staging', 'prod', ''],
])('suggests for the profile %s a longer or shorter name, if a file has %s', (profile, inFile, hint) => {
  const { config, warnings } = jail({ 'db.yaml': 'a: 1', [`db.${inFile}.yaml`]: 'a: 2' }, { profile });
  validate(config);
  expect(warnings.map(({ message }) => message)).toEqual([`no file has the profile ${profile}${hint}`]);
});

it('takes the one that has a value, of two variables for one key', () => {
  const file = join(tempDir({ word: 'b' }), 'word');
  const aliases = { ONE: 'db.pass', TWO: 'db.pass' };
  const sources = [
    { APP_DB__PASS: '', APP_DB__PASS_FILE: file },
    { ONE: '', TWO: 'b' },
    { ONE: 'b', TWO: '' },
    { ONE: 'b', TWO: 'b' },
  ];
  for (const source of sources) expect(load('pass: a', '', { env: { prefix: 'APP', aliases, source } }).pass).toBe('b');
  expect(failure(() => load('pass: a', '', { env: { aliases, source: { ONE: 'b', TWO: 'c' } } })).code).toBe(
    'CONFLICT',
  );
});
