// Runs inside the project that holds the peers. Prints the nanoseconds of each kind of read, for each round.
import { readFileSync } from 'node:fs';
import convict from 'convict';
import { load } from 'js-yaml';
import { do_not_optimize as keep, measure } from 'mitata';
import { createConfig } from 'yamlfold';

const expected = Number(process.argv[2]);
process.env.NODE_CONFIG_DIR = 'all';
const { default: nodeConfig } = await import('config');
nodeConfig.get('s0');
const config = createConfig('conf');
// A program reads many sections, and the engine must not specialise for one.
for (let round = 0; round < 100; round++) {
  for (const name of Object.keys(config))
    for (const each of [config, nodeConfig]) keep(each[name][`g${round % 20}`].k4 + each.get(`${name}.g3.k4`));
}
convict.addParser({ extension: 'yaml', parse: load });
const convicted = convict({ s0: JSON.parse(readFileSync('convict.json', 'utf8')) }).loadFile([
  'one/default.yaml',
  'one/local.yaml',
]);
const plain = load(readFileSync('one/local.yaml', 'utf8'));

const { s0 } = config;
const reads = {
  'yamlfold, property': () => config.s0.g3.k4,
  'yamlfold, property of a held section': () => s0.g3.k4,
  'yamlfold, get': () => config.get('s0.g3.k4'),
  'node-config, property': () => nodeConfig.s0.g3.k4,
  'node-config, get': () => nodeConfig.get('s0.g3.k4'),
  'convict, get': () => convicted.get('s0.g3.k4'),
  'plain object, as c12 and js-yaml give': () => plain.s0.g3.k4,
};
const times = Object.fromEntries(Object.keys(reads).map((name) => [name, []]));
for (let round = 0; round < 41; round++) {
  for (const [name, read] of Object.entries(reads)) {
    if (read() !== expected) throw new Error(`${name} read ${read()}`);
    times[name].push((await measure(() => keep(read()), { min_cpu_time: 2e7 })).p50);
  }
}
console.log(JSON.stringify(times));
