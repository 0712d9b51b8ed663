// `npm run bench [rounds] [tarball]` prints the tables of bench/README.md, and with a tarball compares that build with this one.
// It fails on a wrong answer, on growth beyond 15 times, or if yamlfold falls behind node-config 5, c12 or zod-config.
import { readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { hasEtcd, startEtcd } from '../scripts/etcd-server.js';
import { pack, project, run } from '../scripts/projects.js';
import { changes } from './changes.js';
import { growth } from './growth.js';
import { judged, median, medianRatio, table } from './report.js';
import { OTHER_BUILD, startUp, SYSTEMS } from './startup.js';
import { EVERYONE, files, NODE_CONFIGS, TASKS } from './work.js';

const [rounds, otherBuild] = [Number(process.argv[2] ?? 31), process.argv[3]];
const NODE_CONFIG = 'config@5.0.1';
const ZOD = 'zod@4.6.7';
const OWN = [ZOD, 'valibot@1.6.0'];
const NEST = ['@nestjs/config@12.1.1', '@nestjs/common@11', 'rxjs@7', 'reflect-metadata@0.2'];
const PEERS = [NODE_CONFIG, ZOD, ...NEST, 'c12@3.3.4', 'convict@6.2.5', 'js-yaml@5.6.0', 'mitata@1.0.34'];

// node-config takes the yaml package if it finds one, so each gets a project without the other's.
const tarball = pack();
const own = project('own', files, [tarball, ...OWN]);
const other = otherBuild && project('other', files, [otherBuild, ...OWN]);
const peers = project('peers', files, PEERS);
const advised = project('advised', files, [NODE_CONFIG, 'yaml@2.9.1', ZOD, 'zod-config@1.4.0']);
const third = project('third', files, ['config@3.3.12', 'js-yaml@4.1.0']);
const both = project('both', { ...files, 'reads.mjs': readFileSync(new URL('reads.js', import.meta.url)) }, [
  tarball,
  ...PEERS,
]);
console.log(`Node ${process.versions.node}, ${cpus().length} cores of ${cpus()[0].model}, ${rounds} rounds\n`);

const elsewhere = { 'node-config 3': third, 'node-config 5 with yaml': advised, 'zod-config': advised };
const ownOf = (name) => (name.endsWith(OTHER_BUILD) ? other : own);
const samples = startUp(
  (name) => (name.startsWith('yamlfold') ? ownOf(name) : (elsewhere[name] ?? peers)),
  rounds,
  !!other,
);
const systems = Object.keys(SYSTEMS);

/** The ratio of a contender to a peer. yamlfold may not fall behind some of them. */
function ratioOf(name, peer, ...cell) {
  const most = /^(?:node-config 5|c12|zod-config)/.test(peer) && name !== 'yamlfold, the shim' ? 1 : undefined;
  return judged(
    medianRatio(samples(name, ...cell), samples(peer, ...cell)),
    most,
    `${name} to ${peer}, ${cell.join(', ')}`,
  );
}
const timeOf = (...cell) => median(samples(...cell)).toFixed(1);
const compared = (title, task, { name = 'yamlfold', peer = 'js-yaml by hand', measure } = {}) => [
  title,
  ...systems.flatMap((system) => [
    [name, peer].map((each) => timeOf(each, task, system, measure)).join(' / '),
    ratioOf(name, peer, task, system, measure),
  ]),
];
const COMPARISON = ['import', 'Ratio', 'require', 'Ratio'];

table(
  ["A service's start, ms", ...systems.flatMap((system) => [system, 'yamlfold with zod to it'])],
  TASKS.service.contenders.map((name) => [
    name,
    ...systems.flatMap((system) => [
      timeOf(name, 'service', system),
      ratioOf('yamlfold with zod', name, 'service', system),
    ]),
  ]),
);

const switching = (made, version) =>
  ['yaml', 'json'].map((task) =>
    compared(`${made}, ${task.toUpperCase()}, to node-config ${version[0]}`, task, {
      name: `yamlfold, ${made}`,
      peer: `node-config ${version}`,
    }),
  );
table(
  ["An application's config, ms", ...COMPARISON],
  [
    ...switching('fromNodeConfig', '3'),
    ...switching('fromNodeConfig', '5 with js-yaml'),
    ...switching('the shim', '3'),
    compared('a whole file and validate, to js-yaml by hand', 'validate'),
  ],
);

const columns = ['one', 'all'].flatMap((task) => systems.map((system) => [task, system]));
const titles = columns.map((column) => column.join(', '));
table(
  ['Start-up, ms', ...titles],
  EVERYONE.map((name) => [name, ...columns.map((column) => timeOf(name, ...column))]),
);
table(
  ['Ratio to a peer', ...titles],
  [...NODE_CONFIGS, 'c12', 'convict'].map((peer) => [
    peer,
    ...columns.map((column) => ratioOf('yamlfold', peer, ...column)),
  ]),
);
table(
  ['Beside the hand-written loader', ...COMPARISON],
  [
    compared('one value, ms', 'one'),
    compared('all 20 files, ms', 'all'),
    compared('one value, with a schema and env, ms', 'schema'),
    compared('a file of 4 MB, ms', 'large'),
    compared('a file of 4 MB, peak MB', 'large', { measure: 'memory' }),
    compared('one value, warm cache, ms', 'one', { name: 'yamlfold, warm cache' }),
  ],
);
if (other) {
  const cells = Object.entries(TASKS).flatMap(([task, { contenders }]) =>
    contenders.filter((name) => name.startsWith('yamlfold')).map((name) => [task, name]),
  );
  table(
    ['Beside the other build, ms', ...COMPARISON],
    [
      ...cells.map(([task, name]) => compared(`${task}: ${name}`, task, { name, peer: name + OTHER_BUILD })),
      ...['service', 'large'].map((task) => {
        const [name] = TASKS[task].contenders;
        return compared(`${task}: peak MB`, task, { name, peer: name + OTHER_BUILD, measure: 'memory' });
      }),
    ],
  );
}

const reads = JSON.parse(run(both, process.execPath, 'reads.mjs', TASKS.one.sum));
const readRatio = (name) => judged(medianRatio(reads[name], reads[name.replace('yamlfold', 'node-config')]), 1, name);
table(
  ['Read', 'ns', 'Ratio to node-config'],
  Object.entries(reads).map(([name, times]) => [
    name,
    median(times).toFixed(1),
    /^yamlfold, \w+$/.test(name) ? readRatio(name) : '',
  ]),
);

table(
  ['Growth', '2,000 keys, ms', '20,000 keys, ms', 'Ratio'],
  growth(own, Math.min(rounds, 7)).map(([name, small, large]) => [
    name,
    small.toFixed(0),
    large.toFixed(0),
    judged(large / small, 15, name),
  ]),
);

const changed = changes(other ? [own, other] : [own], Math.min(rounds, 7));
table(
  ['Changing the service', 'ms', ...(other ? ['The other build', 'Ratio'] : [])],
  changed.map(([name, ours, theirs]) => [
    name,
    median(ours).toFixed(2),
    ...(theirs ? [median(theirs).toFixed(2), judged(medianRatio(ours, theirs))] : []),
  ]),
);
const [few, many] = changed.slice(-2).map(([, ours]) => ours);
console.log(`Ten times the overrides take ${judged(medianRatio(many, few), 15, 'overrides')} times as long.\n`);

if (hasEtcd()) {
  const dir = project('etcd', { ...files, 'etcd.mjs': readFileSync(new URL('etcd.js', import.meta.url)) }, [
    tarball,
    'etcd3@1.1.2',
  ]);
  const server = await startEtcd();
  try {
    table(
      ['From a write in etcd to its read', 'Bare watch, ms', 'yamlfold, ms', 'More'],
      JSON.parse(run(dir, process.execPath, 'etcd.mjs', server.url, rounds)).map(([count, ...times]) => {
        const [bare, ours] = times.map(median);
        return [`${count} following`, bare.toFixed(1), ours.toFixed(1), (ours - bare).toFixed(1)];
      }),
    );
  } finally {
    await server.stop();
  }
} else {
  console.log('etcd is not on the PATH, so its rows are skipped.');
}
