import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CONTENDERS } from './contenders.js';
import { TASKS } from './work.js';

export const SYSTEMS = { import: 'mjs', require: 'cjs' };

/** After the name of one of yamlfold's contenders: the same on another build. */
export const OTHER_BUILD = ', other build';

export function program(source, task, system) {
  const { location, nodeConfigDir, names, valueOf, before = '' } = TASKS[task];
  return `(async () => {
    const [task, location, nodeConfigDir] = ${JSON.stringify([task, location, nodeConfigDir])};
    const valueOf = ${valueOf};
    ${before}
    const start = process.hrtime.bigint();
    ${source}
    let sum = 0;
    for (const name of ${JSON.stringify(names)}) sum += await read(name);
    const time = Number(process.hrtime.bigint() - start) / 1e6;
    console.log(JSON.stringify({ sum, time, memory: process.resourceUsage().maxRSS / 1024 }));
  })();`.replaceAll('use(', system === 'import' ? 'await import(' : 'require(');
}

/**
 * Runs each contender on each task, in fresh processes that take turns. Returns a function that gives the samples of one
 * of them: `time` in milliseconds, or peak `memory` in MB.
 */
export function startUp(directoryOf, rounds, hasOtherBuild) {
  const withOtherBuild = (name) => (hasOtherBuild && name.startsWith('yamlfold') ? [name, name + OTHER_BUILD] : name);
  const cells = Object.keys(TASKS).flatMap((task) =>
    Object.entries(SYSTEMS).flatMap(([system, extension]) =>
      TASKS[task].contenders.flatMap(withOtherBuild).map((name, index) => {
        const file = `${task}-${index}.${extension}`;
        writeFileSync(join(directoryOf(name), file), program(CONTENDERS[name.replace(OTHER_BUILD, '')], task, system));
        return { name, task, system, file, samples: [] };
      }),
    ),
  );
  // The first round fills the caches, and does not count.
  for (let round = 0; round <= rounds; round++) {
    for (const { name, task, file, samples } of cells) {
      const env = { ...process.env, ...TASKS[task].environment };
      const sample = JSON.parse(execFileSync(process.execPath, [file], { cwd: directoryOf(name), env }));
      if (sample.sum !== TASKS[task].sum)
        throw new Error(`${name} read ${sample.sum} in ${file}, not ${TASKS[task].sum}`);
      if (round > 0) samples.push(sample);
    }
  }
  return (name, task, system, measure = 'time') =>
    cells
      .find((cell) => cell.name === name && cell.task === task && cell.system === system)
      .samples.map((sample) => sample[measure]);
}
