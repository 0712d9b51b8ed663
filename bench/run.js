// `npm run bench [rounds]` prints the tables of docs/speed.md, and fails if a target is missed.
import { readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { hasEtcd, startEtcd } from '../scripts/etcd-server.js';
import { pack, project, run } from '../scripts/projects.js';
import { CONTENDERS } from './contenders.js';
import { growth } from './growth.js';
import { judged, median, medianRatio, table } from './report.js';
import { startUp, SYSTEMS } from './startup.js';
import { files, TASKS } from './work.js';

const rounds = Number(process.argv[2] ?? 31);
const NODE_CONFIG = 'config@5.0.1';
const ZOD = 'zod@4.6.7';
const PEERS = [NODE_CONFIG, ZOD, 'c12@3.3.4', 'convict@6.2.5', 'js-yaml@5.6.0', 'mitata@1.0.34'];

// node-config takes the yaml package if it finds one, so each gets a project without the other's.
const tarball = pack();
const own = project('own', files, [tarball, ZOD]);
const peers = project('peers', files, PEERS);
const advised = project('advised', files, [NODE_CONFIG, 'yaml@2.9.1']);
const both = project('both', { ...files, 'reads.mjs': readFileSync(new URL('reads.js', import.meta.url)) }, [
  tarball,
  ...PEERS,
]);
console.log(`Node ${process.versions.node}, ${cpus().length} cores of ${cpus()[0].model}, ${rounds} rounds\n`);

const samples = startUp(
  (name) => (name.startsWith('yamlfold') ? own : name.endsWith('with yaml') ? advised : peers),
  rounds,
);
const systems = Object.keys(SYSTEMS);
const columns = ['one', 'all'].flatMap((task) => systems.map((system) => [task, system]));
const titles = columns.map((column) => column.join(', '));
table(
  ['Start-up, ms', ...titles],
  Object.keys(CONTENDERS).map((name) => [name, ...columns.map((each) => median(samples(name, ...each)).toFixed(1))]),
);
table(
  ['Ratio to a peer (target 1)', ...titles],
  ['node-config with yaml', 'node-config with js-yaml', 'c12', 'convict'].map((peer) => [
    peer,
    ...columns.map((each) => judged(medianRatio(samples('yamlfold', ...each), samples(peer, ...each)), 1)),
  ]),
);

const compared = (title, task, most, { name = 'yamlfold', peer = 'js-yaml by hand', measure } = {}) => [
  title,
  most,
  ...systems.flatMap((system) => {
    const [ours, theirs] = [name, peer].map((each) => samples(each, task, system, measure));
    return [`${median(ours).toFixed(1)} / ${median(theirs).toFixed(1)}`, judged(medianRatio(ours, theirs), most)];
  }),
];
table(
  ['Beside the hand-written loader', 'Target', 'import', 'Ratio', 'require', 'Ratio'],
  [
    compared('one value, ms', 'one', 1.3),
    compared('all 20 files, ms', 'all', 1.5),
    compared('one value, with a schema and env, ms', 'schema', 1.6),
    compared('a file of 4 MB, ms', 'large', 1.6),
    compared('a file of 4 MB, peak MB', 'large', 2, { measure: 'memory' }),
    compared('one value, warm cache, ms', 'one', 0.8, { name: 'yamlfold, warm cache' }),
  ],
);

table(
  ['A whole file of 20 sections, ms', 'Target', 'import', 'Ratio', 'require', 'Ratio'],
  ['node-config with yaml', 'node-config with js-yaml'].map((peer) => compared(`beside ${peer}`, 'whole', 1, { peer })),
);

const reads = JSON.parse(run(both, process.execPath, 'reads.mjs', TASKS.one.sum));
const readRatio = (name) => judged(medianRatio(reads[name], reads[name.replace('yamlfold', 'node-config')]), 0.5);
table(
  ['Read', 'ns', 'Ratio to node-config (target 0.5)'],
  Object.entries(reads).map(([name, times]) => [
    name,
    median(times).toFixed(1),
    /^yamlfold, \w+$/.test(name) ? readRatio(name) : '',
  ]),
);

table(
  ['Growth', '2,000 keys, ms', '20,000 keys, ms', 'Ratio (target 15)'],
  growth(own, Math.min(rounds, 7)).map(([name, small, large]) => [
    name,
    small.toFixed(0),
    large.toFixed(0),
    judged(large / small, 15),
  ]),
);

if (hasEtcd()) {
  const dir = project('etcd', { ...files, 'etcd.mjs': readFileSync(new URL('etcd.js', import.meta.url)) }, [
    tarball,
    'etcd3@1.1.2',
  ]);
  const server = await startEtcd();
  try {
    table(
      ['From a write in etcd to its read', 'Bare watch, ms', 'yamlfold, ms', 'More (target 100)'],
      JSON.parse(run(dir, process.execPath, 'etcd.mjs', server.url, rounds)).map(([count, ...times]) => {
        const [bare, ours] = times.map(median);
        return [`${count} following`, bare.toFixed(1), ours.toFixed(1), judged(ours - bare, 100)];
      }),
    );
  } finally {
    await server.stop();
  }
} else {
  console.log('etcd is not on the PATH, so its rows are skipped.');
}
