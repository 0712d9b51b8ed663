// What it costs to change the config of the service while it runs.
import { run } from '../scripts/projects.js';
import { SERVICE, SERVICE_CONTENDERS } from './service.js';

/** Each change is made `count` times, after `warmUp` times that are not measured. It gives the port that it reads. */
const CHANGES = {
  'one override, a read and its undo': {
    warmUp: 200,
    count: 500,
    step: 'const undo = override(config, { http: { port: index } }); const { port } = config.http; undo(); return port;',
  },
  'one reload': { warmUp: 100, count: 200, step: 'reload(config); return config.http.port - 8080 + index;' },
  ...Object.fromEntries(
    [100, 1000].map((count) => [
      `${count} overrides that stay, each with a read`,
      {
        warmUp: 0,
        count,
        isTotal: true,
        step: 'override(config, { http: { port: index } }); return config.http.port;',
      },
    ]),
  ),
};

const programOf = ({ warmUp, count, step }) => `const [use, location, valueOf] = [require, process.argv[1], String];
  Object.assign(process.env, ${JSON.stringify(SERVICE.environment)});
  ${SERVICE_CONTENDERS['yamlfold with zod']}
  const { override, reload } = use('yamlfold');
  const step = (index) => { ${step} };
  const repeat = (times) => {
    for (let index = 0; index < times; index++) if (step(index) !== index) throw new Error('a wrong answer');
  };
  repeat(${warmUp});
  const start = performance.now();
  repeat(${count});
  console.log(performance.now() - start);`;

/** For each change, its milliseconds in each of the projects, round by round. */
export function changes(dirs, rounds) {
  return Object.entries(CHANGES).map(([name, change]) => {
    const times = dirs.map(() => []);
    for (let round = 0; round < rounds; round++)
      dirs.forEach((dir, index) => {
        const total = Number(run(dir, process.execPath, '-e', programOf(change), SERVICE.location));
        times[index].push(change.isTotal ? total : total / change.count);
      });
    return [name, ...times];
  });
}
