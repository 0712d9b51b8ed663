import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../scripts/projects.js';
import { CONTENDERS } from './contenders.js';
import { median } from './report.js';
import { EXPECTED, NAMES } from './work.js';

export const COLUMNS = [
  { mode: 'one', system: 'mjs' },
  { mode: 'one', system: 'cjs' },
  { mode: 'all', system: 'mjs' },
  { mode: 'all', system: 'cjs' },
];

function program(source, { mode, system }) {
  return `(async () => {
    const mode = '${mode}';
    const start = process.hrtime.bigint();
    ${source.replaceAll('use(', system === 'mjs' ? 'await import(' : 'require(')}
    let sum = 0;
    for (const name of ${JSON.stringify(mode === 'one' ? NAMES.slice(0, 1) : NAMES)}) sum += await read(name);
    const time = Number(process.hrtime.bigint() - start) / 1e6;
    console.log(JSON.stringify({ sum, time }));
  })();`;
}

/** For each contender, the median milliseconds in each column. Every sample is a fresh process, and they take turns. */
export function startUp(directoryOf, rounds) {
  const cells = Object.entries(CONTENDERS).flatMap(([name, source], row) =>
    COLUMNS.map((column) => {
      const file = `${row}-${column.mode}.${column.system}`;
      writeFileSync(join(directoryOf(name), file), program(source, column));
      return { name, file, expected: EXPECTED[column.mode], times: [] };
    }),
  );
  // The first round fills the caches, and does not count.
  for (let round = 0; round <= rounds; round++) {
    for (const { name, file, expected, times } of cells) {
      const { sum, time } = JSON.parse(run(directoryOf(name), process.execPath, file));
      if (sum !== expected) throw new Error(`${name} read ${sum} in ${file}, not ${expected}`);
      if (round > 0) times.push(time);
    }
  }
  const rowOf = (name) => cells.filter((cell) => cell.name === name).map(({ times }) => median(times));
  return Object.fromEntries(Object.keys(CONTENDERS).map((name) => [name, rowOf(name)]));
}
