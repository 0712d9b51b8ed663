// `npm run bench [rounds]` prints the tables of docs/speed.md, and fails if a target is missed.
import { readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { pack, project, run } from '../scripts/projects.js';
import { growth } from './growth.js';
import { judged, median, table } from './report.js';
import { COLUMNS, startUp } from './startup.js';
import { EXPECTED, files } from './work.js';

const rounds = Number(process.argv[2] ?? 31);
const NODE_CONFIG = 'config@5.0.1';
const PEERS = [NODE_CONFIG, 'c12@3.3.4', 'convict@6.2.5', 'js-yaml@5.6.0', 'mitata@1.0.34'];

// node-config takes the yaml package if it finds one, so each gets a project without the other's.
const tarball = pack();
const own = project('own', files, [tarball]);
const peers = project('peers', files, PEERS);
const advised = project('advised', files, [NODE_CONFIG, 'yaml@2.9.1']);
const both = project('both', { ...files, 'reads.mjs': readFileSync(new URL('reads.js', import.meta.url)) }, [
  tarball,
  ...PEERS,
]);
console.log(`Node ${process.versions.node}, ${cpus().length} cores of ${cpus()[0].model}, ${rounds} rounds\n`);

const start = startUp(
  (name) => (name.startsWith('yamlfold') ? own : name.endsWith('with yaml') ? advised : peers),
  rounds,
);
const columns = COLUMNS.map(({ mode, system }) => `${mode}, ${system === 'mjs' ? 'import' : 'require'}`);
table(
  ['Start-up, ms', ...columns],
  Object.entries(start).map(([name, times]) => [name, ...times.map((time) => time.toFixed(1))]),
);

const ratios = (name, peer, most) => [
  `${name} / ${peer}`,
  most ?? '',
  ...COLUMNS.map(({ mode }, column) =>
    judged(start[name][column] / start[peer][column], (mode === 'one' && most) || Infinity),
  ),
];
table(
  ['Ratio', 'Target for one', ...columns],
  [
    ratios('yamlfold', 'node-config with yaml', 0.6),
    ratios('yamlfold', 'node-config with js-yaml'),
    ratios('yamlfold', 'c12', 0.6),
    ratios('yamlfold', 'js-yaml by hand', 2),
    ratios('yamlfold, warm cache', 'js-yaml by hand', 0.5),
  ],
);

const reads = JSON.parse(run(both, process.execPath, 'reads.mjs', EXPECTED.one));
// The machine's speed drifts, so each ratio is taken within one round.
const readRatio = (name) =>
  judged(median(reads[name].map((time, round) => time / reads[name.replace('yamlfold', 'node-config')][round])), 0.5);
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
