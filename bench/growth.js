import { join } from 'node:path';
import { project, run } from '../scripts/projects.js';
import { median } from './report.js';

const lines = (count, line) => Array.from({ length: count }, (_, index) => `${line(index)}\n`).join('');
const keys = (count, value = (index) => index) => lines(count, (index) => `k${index}: ${value(index)}`);

const tenths = (count, nameOf) =>
  Object.fromEntries(Array.from({ length: count / 10 }, (_, index) => [nameOf(index), keys(10, () => count - 1)]));

/** For a number of keys: files in which the last key of the last section is that number less one. */
const SHAPES = {
  keys: (count) => ({ 'a.yaml': keys(count) }),
  'overlaid keys': (count) => ({ 'a.yaml': keys(count, () => 0), 'a.local.yaml': keys(count) }),
  aliases: (count) => ({
    'a.yaml': lines(count / 2, (index) => `k${index}: &x${index} ${2 * index + 1}\nj${index}: *x${index}`),
  }),
  references: (count) => ({ 'a.yaml': keys(count, (index) => (index === 0 ? count - 1 : `\${a.k${index - 1}}`)) }),
  files: (count) => tenths(count, (index) => `f${index}.yaml`),
  'nested files': (count) => tenths(count, (index) => `a/d${String(index >> 5).padStart(3, '0')}/f${index}.yaml`),
  includes: (count) => ({
    'a.yaml': lines(count / 10, (index) => `k${index}: !include parts/f${index}.yaml`),
    ...tenths(count, (index) => `parts/f${index}.yaml`),
  }),
};

const FILE_OPTIONS = {
  references: '{ interpolate: true }',
  'nested files': '{ nested: true }',
  includes: '{ include: true }',
};

const LAST_VALUE = `const lastOf = (value) => (typeof value === 'object' ? lastOf(Object.values(value).at(-1)) : value);
  return Object.values(config).map(lastOf).at(-1) + 1;`;
const VALIDATED = 'yamlfold.validate(config);';
const range = 'Array.from({ length: count }, (_, index) => index)';
const objectOf = (entry) => `Object.fromEntries(${range}.map((index) => ${entry}))`;
const named = (count, start) =>
  lines(
    count,
    (index) =>
      `${start}${index
        .toString(26)
        .replace(/\d/g, (digit) => 'qrstuvwxyz'[digit])
        .replace(/./g, '$&$&')}: 1`,
  );

/** `options` and `work` are source text. The work returns the number of keys, as proof that it was done. */
const CASES = {
  ...Object.fromEntries(
    Object.entries(SHAPES).map(([name, files]) => [name, { files, options: FILE_OPTIONS[name], work: LAST_VALUE }]),
  ),
  'top-level keys and variables, validate': {
    files: (count) => ({ 'config.yaml': keys(count, () => 0) }),
    location: 'config.yaml',
    options: `{ env: { prefix: 'APP', source: ${objectOf(`['APP_K' + index, '1']`)} } }`,
    work: `${VALIDATED} return Object.values(yamlfold.snapshot(config)).reduce((sum, value) => sum + value);`,
  },
  'variables with one underscore, validate': {
    files: () => ({}),
    options: `{
      schema: z.object({ storage: z.record(z.string(), z.object({ pool: z.object({ maxSize: z.number() }) })) }),
      env: { prefix: '', separator: '_', source: ${objectOf(`['STORAGE_EU_' + index + '_POOL_MAX_SIZE', '1']`)} },
    }`,
    work: `${VALIDATED} return Object.values(config.get('storage')).reduce((sum, { pool }) => sum + pool.maxSize, 0);`,
  },
  'near-miss keys, validate': {
    files: (count) => ({ 'config.yaml': named(count, 'service'), 'config.local.yaml': named(count, 'sevrice') }),
    location: 'config.yaml',
    work: `${VALIDATED} return warnings;`,
  },
  'near-miss keys under a schema': {
    files: (count) => ({ 'a.yaml': lines(count, (index) => `sevrice${index}: 1`) }),
    options: `{ schemas: { a: z.object(${objectOf(`['service' + index, z.number().optional()]`)}) } }`,
    work: `${VALIDATED} return warnings;`,
  },
  'transformed secrets, redacted': {
    files: (count) => ({ 'a.yaml': lines(count, (index) => `k${index}: {password: word-${index}, host: h${index}}`) }),
    options: `{ schemas: { a: z.record(z.string(), z.any().transform(({ host, password }) => ({ host: host + '!', url: host + password }))) } }`,
    work: `return Object.values(yamlfold.redacted(config).a).filter(({ host, url }) => url === '[redacted]' && host !== url).length;`,
  },
  "a source's subdirectories": {
    files: () => ({}),
    options: `{ nested: true, sources: [{ name: 's', fetch: async () => ({ files: ${objectOf("[`a/d${index}/f.yaml`, 'n: 1']")} }) }] }`,
    work: 'await yamlfold.fetchSources(config); return Object.keys(config.a).length;',
  },
  'drop-in files, validate': {
    files: (count) =>
      Object.fromEntries(
        Array.from({ length: count / 10 }, (_, index) => [`d/${index}.yaml`, `s${index}: {n: 1}\nall: {k${index}: 9}`]),
      ),
    location: 'd/*.yaml',
    work: `${VALIDATED} return yamlfold.flatten(config).reduce((sum, [, n]) => sum + n, 0);`,
  },
  'renamed keys, validate': {
    files: (count) => ({ 'a.yaml': keys(count / 10, () => 10) }),
    options: `{ renamed: Object.fromEntries(${range}.slice(0, count / 10).map((index) => ['a.k' + index, 'b.j' + index])) }`,
    work: `${VALIDATED} return Object.values(config.b).reduce((sum, n) => sum + n, 0);`,
  },
  'top-level keys, yamlfold env': {
    files: (count) => ({ 'config.yaml': keys(count) }),
    location: 'config.yaml',
    work: `const args = ['node_modules/yamlfold/dist/cli.js', 'env', '--env-prefix', 'APP', '--file', location];
      return String(require('node:child_process').execFileSync(process.execPath, args, { maxBuffer: 1e9 })).match(/^APP_/gm).length;`,
  },
};

const programOf = ({ options = '{}', work }) => `const [location, count] = [process.argv[1], Number(process.argv[2])];
  const yamlfold = require('yamlfold');
  ${options.includes('z.') ? "const { z } = require('zod');" : ''}
  let warnings = 0;
  const options = { ...${options}, onWarning: ({ issues }) => (warnings += issues.length) };
  const start = process.hrtime.bigint();
  const config = yamlfold.createConfig(location, options);
  (async () => { ${work} })().then((done) => console.log(JSON.stringify({ done, time: Number(process.hrtime.bigint() - start) / 1e6 })));`;

/** For each case, the median milliseconds for 2,000 and for 20,000 keys in a fresh process with a 512 MB heap. */
export function growth(dir, rounds) {
  return Object.entries(CASES).map(([name, each], number) => {
    const sizes = [2000, 20_000].map((count) => ({
      count,
      location: join(project(`growth-${number}-${count}`, each.files(count)), each.location ?? ''),
      times: [],
    }));
    for (let round = 0; round < rounds; round++) {
      for (const { count, location, times } of sizes) {
        const { done, time } = JSON.parse(
          run(dir, process.execPath, '--max-old-space-size=512', '-e', programOf(each), location, count),
        );
        if (done !== count) throw new Error(`${name} gave ${done}, not ${count}`);
        times.push(time);
      }
    }
    return [name, ...sizes.map(({ times }) => median(times))];
  });
}
