// `npm run bench [rounds]` prints the tables of docs/speed.md, and fails if a target is missed.
import { readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { hasEtcd, startEtcd } from '../scripts/etcd-server.js';
import { pack, project, run } from '../scripts/projects.js';
import { growth } from './growth.js';
import { judged, median, medianRatio, table } from './report.js';
import { startUp, SYSTEMS } from './startup.js';
import { EVERYONE, files, NODE_CONFIGS, TASKS } from './work.js';

const rounds = Number(process.argv[2] ?? 31);
const NODE_CONFIG = 'config@5.0.1';
const ZOD = 'zod@4.6.7';
const PEERS = [NODE_CONFIG, ZOD, 'c12@3.3.4', 'convict@6.2.5', 'js-yaml@5.6.0', 'mitata@1.0.34'];

// node-config takes the yaml package if it finds one, so each gets a project without the other's.
const tarball = pack();
const own = project('own', files, [tarball, ZOD]);
const peers = project('peers', files, PEERS);
const advised = project('advised', files, [NODE_CONFIG, 'yaml@2.9.1']);
const third = project('third', files, ['config@3.3.12', 'js-yaml@4.1.0']);
const both = project('both', { ...files, 'reads.mjs': readFileSync(new URL('reads.js', import.meta.url)) }, [
  tarball,
  ...PEERS,
]);
console.log(`Node ${process.versions.node}, ${cpus().length} cores of ${cpus()[0].model}, ${rounds} rounds\n`);

const elsewhere = { 'node-config 3': third, 'node-config 5 with yaml': advised };
const samples = startUp((name) => (name.startsWith('yamlfold') ? own : (elsewhere[name] ?? peers)), rounds);
const systems = Object.keys(SYSTEMS);

/** A target holds for both `import` and `require`. A row with none is there to be known. */
const compared = (title, task, most, { name = 'yamlfold', peer = 'js-yaml by hand', measure } = {}) => [
  title,
  most ?? '',
  ...systems.flatMap((system) => {
    const [ours, theirs] = [name, peer].map((each) => samples(each, task, system, measure));
    return [`${median(ours).toFixed(1)} / ${median(theirs).toFixed(1)}`, judged(medianRatio(ours, theirs), most)];
  }),
];
const COMPARISON = ['Target', 'import', 'Ratio', 'require', 'Ratio'];

const switching = (made, task, version, most) =>
  compared(`${made}, ${task.toUpperCase()}, to node-config ${version[0]}`, task, most, {
    name: `yamlfold, ${made}`,
    peer: `node-config ${version}`,
  });
table(
  ["An application's config, ms", ...COMPARISON],
  [
    ...['yaml', 'json'].map((task) => switching('fromNodeConfig', task, '3', 1.1)),
    ...['yaml', 'json'].map((task) => switching('fromNodeConfig', task, '5 with js-yaml', 1)),
    ...['yaml', 'json'].map((task) => switching('the shim', task, '3')),
    compared('a whole file and validate, to js-yaml by hand', 'validate', 2.1),
  ],
);

const columns = ['one', 'all'].flatMap((task) => systems.map((system) => [task, system]));
const titles = columns.map((column) => column.join(', '));
table(
  ['Start-up, ms', ...titles],
  EVERYONE.map((name) => [name, ...columns.map((column) => median(samples(name, ...column)).toFixed(1))]),
);
table(
  ['Ratio to a peer', 'Target', ...titles],
  [...NODE_CONFIGS, 'c12', 'convict'].map((peer) => {
    const most = peer === 'node-config 3' ? undefined : 1;
    const ratioOf = (column) => medianRatio(samples('yamlfold', ...column), samples(peer, ...column));
    return [peer, most ?? '', ...columns.map((column) => judged(ratioOf(column), most))];
  }),
);
table(
  ['Beside the hand-written loader', ...COMPARISON],
  [
    compared('one value, ms', 'one', 1.35),
    compared('all 20 files, ms', 'all', 1.6),
    compared('one value, with a schema and env, ms', 'schema', 1.65),
    compared('a file of 4 MB, ms', 'large', 1.6),
    compared('a file of 4 MB, peak MB', 'large', 2, { measure: 'memory' }),
    compared('one value, warm cache, ms', 'one', 0.9, { name: 'yamlfold, warm cache' }),
  ],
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
