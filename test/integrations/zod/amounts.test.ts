import { expect, it } from 'vitest';
import { byteSize, duration } from 'yamlfold/zod';
import { z } from 'zod';
import { failure, load } from '../../support/jail.js';

const read = (x, text, source = {}) =>
  load(text, undefined, { schemas: { db: z.object({ x }) }, env: { prefix: 'APP', source } }).x;
const [TIME, SIZE] = [duration(), byteSize()];

it.each([
  ...Object.entries({
    '250ms': 250,
    '1.1s': 1100,
    '1h30m': 5_400_000,
    '1h 30 min': 5_400_000,
    '2 Days': 172_800_000,
    '1w': 604_800_000,
    PT30S: 30_000,
    P1DT1M: 86_460_000,
    0: 0,
  }).map((each) => [...each, TIME]),
  ...Object.entries({
    '512B': 512,
    '1kB': 1000,
    '1KB': 1000,
    '10 mb': 1e7,
    '1.5KiB': 1536,
    '1Mi': 2 ** 20,
    '1gib': 2 ** 30,
    0: 0,
  }).map((each) => [...each, SIZE]),
  ['1.5', 1500, duration({ unit: 's' })],
  ['2m', 120_000, duration({ unit: 's' })],
  ['100', 100, byteSize({ unit: 'B' })],
])('reads %s as %d, from a file and from a variable', (text, value, schema) => {
  expect([read(schema, `x: ${text}`), read(schema, 'x: 1', { APP_DB__X: text })]).toEqual([value, value]);
});

it.each([
  ...['abc 5s', '1,5h', '-1s', '30m1h', '1s1s', 'P', 'true', '[1]', '1e3s'].map((text) => [
    text,
    TIME,
    /^[^;]*write a duration such as 250ms/,
  ]),
  ...['1 month', '2y', '1M', 'P1M', 'P1Y'].map((text) => [text, TIME, /months and years/]),
  ['30', TIME, /needs a unit; write a duration/],
  ['99999999999w', TIME, /too large/],
  ...['1,5GB', '1.5B', '-1kB', '1 XB'].map((text) => [text, SIZE, /write a size such as 512B/]),
  ['10M', SIZE, /10MB .*10MiB/],
  ['1024', SIZE, /needs a unit/],
])('refuses %s', (text, schema, message) => {
  expect(failure(() => read(schema, `x: ${text}`)).issues).toMatchObject([
    { path: 'db.x', origin: { line: 1 }, message: expect.stringMatching(message) },
  ]);
});

it('is an ordinary zod schema', () => {
  expect([TIME.prefault('1s').parse(undefined), SIZE.pipe(z.number().max(10)).safeParse('1kB').success]).toEqual([
    1000,
    false,
  ]);
  expect(failure(() => duration({ unit: 'months' })).code).toBe('USAGE');
});
