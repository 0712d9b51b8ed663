import { expect, it } from 'vitest';
import { snapshot } from 'yamlfold';
import { failure, jail, write } from '../support/jail.js';

const files = { 'db.yaml': 'port: 1\npool: {min: 1, max: 5}\nhosts: [a, b]', 'web.yaml': 'port: 80' };

it('assigns at any depth, beats the files and survives clear', () => {
  const { config } = jail(files);
  const { hosts } = config.db;
  config.runtime.db.pool.max = 9;
  config.runtime.db.a.b.c = 1;
  config.clear();
  expect(config.db).toMatchObject({ pool: { min: 1, max: 9 }, a: { b: { c: 1 } } });
  expect(config.db.hosts).toBe(hosts);
  expect(config.runtime.db.pool.max).toBe(9);
});

it('merges again from memory, not from disk', () => {
  const { config, dir } = jail(files);
  expect(config.get('db.pool.max')).toBe(5);
  write(dir, { 'db.yaml': 'broken: [' });
  config.runtime.db = { pool: { max: 9 } };
  expect([config.db.port, config.get('db.pool.max')]).toEqual([1, 9]);
});

it('creates nothing when it is read', async () => {
  const { config } = jail(files);
  const before = config.get('db');
  config.runtime.db.pool.max;
  config.runtime.db.port.deeper;
  await config.runtime.other;
  expect(config.get('db')).toBe(before);
  expect([config.other, JSON.stringify(config.runtime)]).toEqual([undefined, '{}']);
  expect(failure(() => (config.runtime.db.port += 1)).code).toBe('KEY_NOT_FOUND');
});

it('deletes a key without leaving its branch behind', () => {
  const { config } = jail(files);
  config.runtime.db.port.inner = 1;
  config.runtime.extra.a = 1;
  expect([config.db.port, config.extra.a]).toEqual([{ inner: 1 }, 1]);
  delete config.runtime.db.port.inner;
  config.runtime.extra.a = undefined;
  expect([config.db.port, config.extra]).toEqual([1, undefined]);
});

it('replaces the lot, and clears one section or all', () => {
  const { config } = jail(files);
  const ports = () => [config.db.port, config.web.port];
  config.runtime.db.port = 2;
  config.runtime = { web: { port: 81 } };
  expect(ports()).toEqual([1, 81]);
  config.runtime.db.port = 2;
  config.runtime.clear('web');
  expect(ports()).toEqual([2, 80]);
  config.runtime.clear();
  expect(ports()).toEqual([1, 80]);
});

it('changes one item of a list, or a list of its own', () => {
  const { config } = jail(files);
  config.runtime.db.hosts[1] = 'c';
  expect(config.db.hosts).toEqual(['a', 'c']);
  config.runtime.db.hosts[5] = 'z';
  expect(failure(() => config.db.hosts).message).toMatch(/db\.hosts\[5\] .*past the end/);
  config.runtime.db.hosts = ['x', 'y'];
  config.runtime.db.hosts.push('z');
  config.runtime.db.hosts.shift();
  expect(config.db.hosts).toEqual(['y', 'z']);
});

it("passes an instance through, and neither freezes nor follows the caller's objects", () => {
  const { config } = jail(files);
  const mine = { list: [1] };
  config.runtime.db.mine = mine;
  for (const ca of [Buffer.from('x'), Buffer.from('x')]) {
    config.runtime.db.ca = ca;
    expect(config.db.ca).toBe(ca);
  }
  mine.list.push(2);
  expect(config.db.mine).toEqual({ list: [1] });
});

it('takes __proto__ and constructor as keys', () => {
  const { config } = jail(files);
  config.runtime.db.__proto__.a = 1;
  config.runtime.db.constructor.prototype.b = 2;
  config.runtime.web = JSON.parse('{"__proto__": {"c": 3}}');
  expect(['db.__proto__.a', 'db.constructor.prototype.b', 'web.__proto__.c'].map((path) => config.get(path))).toEqual([
    1, 2, 3,
  ]);
  expect([{}.a, {}.b, {}.c, config.db.a, snapshot(config.web).c]).toEqual(Array(5).fill(undefined));
});

it('refuses what cannot be config, and keeps what it had', () => {
  const { config } = jail(files);
  const loop = {};
  loop.self = loop;
  config.runtime.db.port = 2;
  expect(failure(() => (config.runtime.db.loop = loop)).code).toBe('LIMIT');
  expect(failure(() => (config.runtime.db = 5)).code).toBe('USAGE');
  expect(failure(() => (config.runtime = { web: 5 })).code).toBe('USAGE');
  expect(config.db.port).toBe(2);
});
