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

const PROGRAM = `const [, dir, shape] = process.argv;
  const options = { interpolate: shape === 'references', nested: shape === 'nested files', include: shape === 'includes' };
  const config = require('yamlfold').createConfig(dir, options);
  const start = process.hrtime.bigint();
  const lastOf = (value) => (typeof value === 'object' ? lastOf(Object.values(value).at(-1)) : value);
  const last = Object.values(config).map(lastOf).at(-1);
  console.log(JSON.stringify({ last, time: Number(process.hrtime.bigint() - start) / 1e6 }));`;

/** For each shape, the median milliseconds to load 2,000 and 20,000 keys in a fresh process with a 512 MB heap. */
export function growth(dir, rounds) {
  return Object.entries(SHAPES).map(([name, filesOf]) => {
    const sizes = [2000, 20_000].map((count) => ({
      count,
      conf: project(`${name}-${count}`, filesOf(count)),
      times: [],
    }));
    for (let round = 0; round < rounds; round++) {
      for (const { count, conf, times } of sizes) {
        const { last, time } = JSON.parse(
          run(dir, process.execPath, '--max-old-space-size=512', '-e', PROGRAM, conf, name),
        );
        if (last !== count - 1) throw new Error(`${name} read ${last}, not ${count - 1}`);
        times.push(time);
      }
    }
    return [name, ...sizes.map(({ times }) => median(times))];
  });
}
