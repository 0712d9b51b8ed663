import assert from 'node:assert';
import { inspect } from 'node:util';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createConfig, snapshot } from 'yamlfold';
import { failure, jail, write } from '../support/jail.js';

const DB = 'port: 1\nuser: {name: app}\nhosts: [a, b]\nroutes: {api.example.com: 1}';
const db = { port: 1, user: { name: 'app' }, hosts: ['a', 'b'], routes: { 'api.example.com': 1 } };

describe('laziness', () => {
  it('reads a file at the first read of a key, and then not again', () => {
    const { config, dir } = jail({ 'db.yaml': 'broken: [' });
    const { db: held } = config;
    write(dir, { 'db.yaml': 'port: 2' });
    expect(held.port).toBe(2);
    write(dir, { 'db.yaml': 'port: 3' });
    expect([held.port, config.get('db.port')]).toEqual([2, 2]);
    expect(config['db']).toBe(held);
  });

  it.each([
    ['db.clear()', (config) => config.db.clear(), 1],
    ["clear('db')", (config) => config.clear('db'), 1],
    ['clear()', (config) => config.clear(), 2],
  ])('%s forgets, and keeps what did not change', (_, clear, web) => {
    const { config, dir } = jail({ 'db.yaml': 'port: 1\nuser: {a: [1]}', 'web.yaml': 'port: 1' });
    const { user } = config.db;
    expect([config.get('db.port'), config.web.port]).toEqual([1, 1]);
    clear(config);
    write(dir, { 'db.yaml': 'port: 2\nuser: {a: [1]}', 'web.yaml': 'port: 2' });
    expect([config.get('db.port'), config.web.port]).toEqual([2, web]);
    expect(config.db.user).toBe(user);
  });

  it('clears a section whose file is broken', () => {
    const { config } = jail({ 'db.yaml': 'a: [' });
    expect(config.db.clear()).toBeUndefined();
  });

  it.skipIf(process.env.EMBEDDED)('keeps two configs apart', () => {
    const { config, dir } = jail({ 'db.yaml': 'port: 1' });
    config.runtime.db.port = 2;
    expect([config.db.port, createConfig(dir).db.port]).toEqual([2, 1]);
  });
});

describe('get and has', () => {
  it.each([
    ['db.hosts.0', 'a'],
    ['db.hosts[1]', 'b'],
    ['db.routes["api.example.com"]', 1],
    ["db.routes['api.example.com']", 1],
    ['["db"].user.name', 'app'],
    [['db', 'hosts', 1], 'b'],
    ['db', db],
  ])('finds %j', (path, expected) => {
    const { get, has } = jail({ 'db.yaml': DB }).config;
    expect([get(path), has(path)]).toEqual([expected, true]);
  });

  it.each(['db.hosts.length', 'db.hosts.2', 'db.user.name.0', 'db.toString', 'db.clear', 'db.__proto__', 'nope.a', ''])(
    'does not find %j',
    (path) => {
      const { config } = jail({ 'db.yaml': DB });
      expect([config.has(path), config.get(path, 'fallback'), config.get(path, undefined)]).toEqual([
        false,
        'fallback',
        undefined,
      ]);
      expect(failure(() => config.get(path)).code).toBe('KEY_NOT_FOUND');
    },
  );

  it('prefers a falsy value to the fallback', () => {
    const { config } = jail({ 'db.yaml': '[0, false, "", null]' });
    expect([0, 1, 2, 3].map((index) => config.get(`db.${index}`, 'fallback'))).toEqual([0, false, '', null]);
  });

  it('offers the nearest spelling', () => {
    const { config } = jail({ 'db.yaml': DB });
    expect(failure(() => config.get('db.usr.name')).message).toBe('db.usr.name is not set; did you mean db.user.name?');
    expect(failure(() => config.get('dbb.port')).message).toBe('there is no section dbb; did you mean db.port?');
    expect(failure(() => config.get('db.elephant')).message).toBe('db.elephant is not set');
  });

  it('does not hide a broken file behind the fallback', () => {
    expect(failure(() => jail({ 'db.yaml': 'a: [' }).config.get('db.a', 1)).code).toBe('SYNTAX');
  });

  it.each(['db[', 'db[x]', 'db["a]', 'db[0]x', 'db]', ']', 'db["\\q"]', 5])('refuses the path %j', (path) => {
    expect(failure(() => jail({}).config.get(path)).code).toBe('USAGE');
  });

  // The paths lead to runtime values, so embedded files and a cache cannot change this.
  it.skipIf(process.env.EMBEDDED || process.env.CACHE)('parses every path that it prints', () => {
    const { config } = jail({ 'db.yaml': '{}' });
    const key = fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.string({ unit: fc.constantFrom(...'.[]"\'\\a0 ') }),
      fc.nat(99),
    );
    const property = fc.property(fc.array(key, { minLength: 1, maxLength: 5 }), (keys) => {
      config.runtime.clear();
      const printed = failure(() => config.get(['db', ...keys])).issues[0].path;
      config.runtime.db = keys.reduceRight((value, name) => ({ [name]: value }), 'found');
      expect(config.get(printed)).toBe('found');
    });
    fc.assert(property, { seed: 3, numRuns: 1000 });
  });

  it('reaches files that are named like the members', () => {
    const { config } = jail({ 'runtime.yaml': 'a: 1', 'get.yaml': 'a: 2' });
    expect([config.get('runtime.a'), config.get('get.a')]).toEqual([1, 2]);
    expect(snapshot(config)).toEqual({ runtime: { a: 1 }, get: { a: 2 } });
  });
});

describe('a section in other code', () => {
  it('is plain data', async () => {
    const { config } = jail({ 'db.yaml': DB });
    const keys = [];
    for (const key in config.db) keys.push(key);
    expect(keys).toEqual(Object.keys(db));
    expect({ ...config.db }).toEqual(db);
    expect(['port' in config.db, 'clear' in config.db, 'db' in config, 'x' in config]).toEqual([
      true,
      false,
      true,
      false,
    ]);
    expect(JSON.stringify(config)).toBe(JSON.stringify({ db }));
    expect(inspect(config.db)).toBe(inspect(db));
    expect(inspect(config)).toBe(inspect({ db }));
    expect(config.db).toStrictEqual(db);
    expect(config.db).not.toEqual({ ...db, port: 2 });
    assert.deepStrictEqual(config.db, db);
    expect(await config.db).toBe(config.db);
    expect(await config).toBe(config);
  });

  it('gains no key from being probed', () => {
    const { config } = jail({ 'db.yaml': DB });
    for (const key of ['then', 'toJSON', '$$typeof', '__esModule', 'asymmetricMatch', Symbol.iterator]) {
      expect([config[key], config.db[key]]).toEqual([undefined, undefined]);
    }
    expect(snapshot(config)).toEqual({ db });
  });

  it('reads like an array if its file is a list', () => {
    const { config } = jail({ 'hosts.yaml': '- a\n- b' });
    const { hosts } = config;
    expect([hosts.length, hosts[1], [...hosts], hosts.map((host) => host + host)]).toEqual([
      2,
      'b',
      ['a', 'b'],
      ['aa', 'bb'],
    ]);
    expect([JSON.stringify(hosts), Object.keys(hosts), [].concat(hosts)]).toEqual([
      '["a","b"]',
      ['0', '1'],
      ['a', 'b'],
    ]);
    expect([config.get('hosts'), snapshot(hosts)].map(Array.isArray)).toEqual([true, true]);
    expect(failure(() => hosts.push('c')).code).toBe('READ_ONLY');
  });

  it.each([
    (config) => (config.db = {}),
    (config) => (config.get = 1),
    (config) => delete config.db,
    (config) => (config.db.port = 2),
    (config) => delete config.db.port,
    (config) => Object.defineProperty(config.db, 'a', { value: 1 }),
    (config) => Object.setPrototypeOf(config.db, null),
  ])('refuses %s', (change) => {
    const error = failure(() => change(jail({ 'db.yaml': DB }).config));
    expect(error).toMatchObject({ code: 'READ_ONLY', message: expect.stringContaining('config.runtime') });
  });

  it('is frozen inside, while its snapshot is free', () => {
    const { config } = jail({ 'db.yaml': 'password: x\nuser: &u {hosts: [a]}\ntwin: *u' });
    expect([config.db.user, config.db.user.hosts].map(Object.isFrozen)).toEqual([true, true]);
    const copy = structuredClone(snapshot(config.db));
    delete copy.password;
    snapshot(config.db.user).hosts.push('b');
    copy.user.hosts.push('c');
    expect(copy).toEqual({ user: { hosts: ['a', 'c'] }, twin: { hosts: ['a'] } });
    expect(config.db).toMatchObject({ password: 'x', user: { hosts: ['a'] } });
  });
});
