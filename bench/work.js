import { APPLICATION, applicationFiles, checksum, ENVIRONMENT } from './application.js';
import { SERVICE, serviceFiles } from './service.js';
import { range, toYaml } from './text.js';

// The regular work: 20 sections of 200 keys in 20 groups, and a local overlay for the first.
const NAMES = Array.from({ length: 20 }, (_, index) => `s${index}`);

const leaf = (group, key) =>
  [1000 + group * 10 + key, `host-${group}-${key}.example.com`, key % 2 === 0, `text number ${key}`][key % 4];
const groups = (count) =>
  Object.fromEntries(
    range(count).map((group) => [
      `g${group}`,
      Object.fromEntries(range(10).map((key) => [`k${key}`, leaf(group, key)])),
    ]),
  );
const section = groups(20);
/** As many as fill 4 MB. */
const LARGE_GROUPS = 21_000;
const everything = Object.fromEntries(NAMES.map((name) => [name, section]));
const overlay = { g3: { k4: 4242 }, g7: { k1: 'localhost' } };

const WITH_SCHEMA = `process.env.APP_S0__G3__K4 = '777';
  const { z } = use('zod');
  const objectOf = (count, prefix, type) =>
    z.object(Object.fromEntries(Array.from({ length: count }, (_, index) => [prefix + index, type(index)])));
  const schema = objectOf(20, 'g', () => objectOf(10, 'k', (key) => [z.number, z.string, z.boolean, z.string][key % 4]()));`;

const BOTH = ['yamlfold', 'js-yaml by hand'];
export const NODE_CONFIGS = ['node-config 3', 'node-config 5 with yaml', 'node-config 5 with js-yaml'];
export const EVERYONE = [
  ...['yamlfold', 'yamlfold, warm cache', ...NODE_CONFIGS],
  ...['c12', 'convict', 'js-yaml by hand', 'JSON.parse alone'],
];
const SWITCHING = ['yamlfold, fromNodeConfig', 'yamlfold, the shim', 'node-config 3', 'node-config 5 with js-yaml'];

const regular = { valueOf: '(section) => section.g3.k4', contenders: BOTH };
const application = { ...APPLICATION, valueOf: String(checksum), environment: ENVIRONMENT };

/** Each task takes `valueOf` of some sections, and `sum` is the right total. `before` runs before the clock starts. */
export const TASKS = {
  service: SERVICE,
  one: { ...regular, location: 'conf', nodeConfigDir: 'one', names: ['s0'], sum: 4242, contenders: EVERYONE },
  all: {
    ...regular,
    location: 'conf',
    nodeConfigDir: 'all',
    names: NAMES,
    sum: 4242 + 19 * section.g3.k4,
    contenders: EVERYONE,
  },
  schema: { ...regular, location: 'conf', names: ['s0'], sum: 777, before: WITH_SCHEMA },
  large: { ...regular, location: 'large', names: ['s0'], sum: 4242 },
  yaml: { ...application, nodeConfigDir: 'app-yaml', contenders: SWITCHING },
  json: { ...application, nodeConfigDir: 'app-json', contenders: SWITCHING },
  validate: { ...application, location: 'app/config.yaml', contenders: BOTH },
};

const mapLeaves = (value, change) =>
  typeof value === 'object'
    ? Object.fromEntries(Object.entries(value).map(([key, child]) => [key, mapLeaves(child, change)]))
    : change(value);

export const files = {
  ...applicationFiles,
  ...serviceFiles,
  ...Object.fromEntries(NAMES.map((name) => [`conf/${name}.yaml`, toYaml(section)])),
  'conf/s0.local.yaml': toYaml(overlay),
  'large/s0.yaml': toYaml(groups(LARGE_GROUPS)),
  'large/s0.local.yaml': toYaml(overlay),
  ...Object.fromEntries(
    NAMES.map((name) => [
      `json/${name}.json`,
      JSON.stringify(name === 's0' ? { ...section, g3: { ...section.g3, ...overlay.g3 } } : section),
    ]),
  ),
  // node-config has one file for everything, so it gets one with just the section that is read, and one with all.
  'one/default.yaml': toYaml({ s0: section }),
  'one/local.yaml': toYaml({ s0: overlay }),
  'all/default.yaml': toYaml(everything),
  'all/local.yaml': toYaml({ s0: overlay }),
  'convict.json': JSON.stringify(mapLeaves(section, (value) => ({ default: value.constructor() }))),
};
