import { expect, it, vi } from 'vitest';
import { failure, jail, load } from '../../support/jail.js';

it.each([
  ['a: 1\nb: 2', 'a: !reset', { b: 2 }],
  ['a: {x: 1}\nb: [1]', 'a: !reset {}\nb: !reset []\nc: !reset null', {}],
  ['a: {x: 1, y: 2}', 'a: !override {y: 3}', { a: { y: 3 } }],
  ['a: {x: 1}', 'a: !override 5', { a: 5 }],
  ['a: 1', '--- !override\nb: 2', { b: 2 }],
  ['a: [1]', 'a: !append [2]\nb: !append [3]', { a: [1, 2], b: [3] }],
])('lays over %j the file %j', (base, local, expected) => {
  expect(load(base, local)).toEqual(expected);
});

it.each([
  ['a: 1', 'a: !append [2]'],
  ['a: [1]', 'a: !append 2'],
])('over %j refuses %j', (base, local) => {
  expect(failure(() => load(base, local)).message).toMatch(/db.local.yaml:1:\d+ +db.a +!append/);
});

it('runs a tag once for an anchor, and treats its result as data', () => {
  const vault = vi.fn((path) => ({ from: path, text: '${NOT_A_TEMPLATE}' }));
  const value = load('a: &a !vault 007\nb: *a', 'a: {more: 1}', {
    interpolate: true,
    yaml: { tags: { '!vault': vault } },
  });
  const found = { from: '007', text: '${NOT_A_TEMPLATE}' };
  expect(value).toEqual({ a: { ...found, more: 1 }, b: found });
  expect(vault).toHaveBeenCalledOnce();
});

it('builds a class from a mapping, and keeps the instance while its input stays', () => {
  class Point {
    constructor({ x, y }) {
      this.sum = x + y;
    }
  }
  const tags = { '!point': { load: (value) => new Point(value), class: Point }, '!two': () => 2 };
  const { config } = jail({ 'db.yaml': 'at: !point {x: 1, y: !two }' }, { yaml: { tags } });
  const { at } = config.db;
  expect([at instanceof Point, at.sum, Object.isFrozen(at)]).toEqual([true, 3, false]);
  config.clear();
  expect(config.db.at).toBe(at);
});

it.each([
  [(text) => JSON.parse(text), /threw/],
  [() => Promise.reject(new Error('late')), /promise/],
  [() => undefined, /undefined/],
])('reports a tag that fails, case %#', (tag, reason) => {
  const error = failure(() => load('\na: !t hunter2', '', { yaml: { tags: { '!t': tag } } }));
  expect(error.message).toMatch(reason);
  expect(error.issues[0]).toMatchObject({ path: 'db.a', origin: { line: 2 } });
  expect(error.message).not.toContain('hunter2');
});

it.each([{ vault: String }, { '!reset': String }, { '!a': {} }])('refuses the tags %j', (tags) => {
  expect(failure(() => jail({}, { yaml: { tags } })).code).toBe('USAGE');
});
