import { expect, it } from 'vitest';
import { tempDir } from '../support/jail.js';
import { node } from '../support/process.js';

const MIB = 1024 * 1024;
const lines = (count, line) => Array.from({ length: count }, (_, index) => `${line(index)}\n`).join('');
const list = (count, item) => `[${`${item},`.repeat(count)}]`;
const doubling = (count, line) => `a0: xx\n${lines(count, (index) => `a${index + 1}: ${line(`a${index}`)}`)}`;
const thousand = `a: &a ${list(998, 1)}\n`;

/** Loads in a process with a capped heap, which the helper also ends if it takes too long. */
function outcome(text, source = {}, heap = 512) {
  const code = `import { readFileSync } from 'node:fs';
    const env = { prefix: 'APP', source: JSON.parse(readFileSync(process.argv[1] + '/env.json', 'utf8')) };
    try {
      yamlfold.createConfig(process.argv[1], { interpolate: true, inherit: true, env }).get('db');
      console.log('loads');
    } catch (error) {
      console.log(error.code, /limits\\.(\\w+)/.exec(error.message)?.[1]);
    }`;
  return node(
    code,
    [tempDir({ 'db.yaml': text, 'env.json': JSON.stringify(source) })],
    [`--max-old-space-size=${heap}`],
  );
}

it.each([
  ['fileBytes', 'a file', () => `a: ${'x'.repeat(8 * MIB - 3)}`, () => `a: ${'x'.repeat(80 * MIB)}`],
  [
    'fileBytes',
    'references',
    () => doubling(22, (last) => `\${db.${last}}\${db.${last}}`),
    () => doubling(200, (last) => `\${db.${last}}\${db.${last}}`),
  ],
  ['depth', 'brackets', () => '['.repeat(128) + ']'.repeat(128), () => '['.repeat(4 * MIB)],
  ['depth', 'blocks', () => `${'- '.repeat(128)}x`, () => `${'- '.repeat(400_000)}x\ny`],
  [
    'depth',
    'aliases',
    () => doubling(127, (last) => `&${last}x [${last === 'a0' ? '' : `*a${last.slice(1) - 1}x`}]`),
    () => doubling(50_000, (last) => `&${last}x [${last === 'a0' ? '' : `*a${last.slice(1) - 1}x`}]`),
  ],
  [
    'values',
    'aliases',
    () => `${thousand}b: ${list(999, '*a')}`,
    () => `${thousand}b: &b ${list(900, '*a')}\nc: ${list(100_000, '*b')}`,
  ],
  [
    'values',
    'references',
    () => `${thousand}b: ${list(999, '"${db.a}"')}`,
    () => `${thousand}b: ${list(100_000, '"${db.a}"')}`,
  ],
  [
    'values',
    'inheritance',
    () => `${thousand}b: ${list(999, '{inherit: a}')}`,
    () => `${thousand}b: ${list(50_000, '{inherit: a}')}`,
  ],
])('holds limits.%s for %s', (limit, _, justBelow, farAbove) => {
  // A tab sends a file to the yaml package.
  for (const start of ['', '#\t\n']) {
    const below = (start + justBelow()).slice(0, 8 * MIB);
    expect([outcome(below), outcome(start + farAbove())]).toEqual(['loads', `LIMIT ${limit}`]);
  }
});

// The yaml package's syntax tree for a million values does not fit in the smaller heap. Refusing more needs no tree.
it('holds limits.values for a list', () => {
  expect([outcome(list(999_998, 1)), outcome(`#\t\n${list(999_998, 1)}`, {}, 1280)]).toEqual(['loads', 'loads']);
  expect([outcome(list(4_000_000, 1)), outcome(list(200_000, '['.repeat(15) + ']'.repeat(15)))]).toEqual([
    'LIMIT values',
    'LIMIT values',
  ]);
});

it.each([
  ['depth', { APP_DB__A: '['.repeat(100_000) + ']'.repeat(100_000) }],
  ['depth', { [`APP_DB${'__B'.repeat(100_000)}`]: '1' }],
  ['values', { APP_DB__A: '1,'.repeat(3_000_000) }],
])('holds limits.%s for a variable, case %#', (limit, source) => {
  expect(outcome('a: []', source)).toBe(`LIMIT ${limit}`);
});
