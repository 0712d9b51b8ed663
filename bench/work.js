// The work: 20 sections of 200 keys in 20 groups, and a local overlay for the first.
export const NAMES = Array.from({ length: 20 }, (_, index) => `s${index}`);
const range = (count) => [...Array(count).keys()];

const leaf = (group, key) =>
  [1000 + group * 10 + key, `host-${group}-${key}.example.com`, key % 2 === 0, `text number ${key}`][key % 4];
const section = Object.fromEntries(
  range(20).map((group) => [`g${group}`, Object.fromEntries(range(10).map((key) => [`k${key}`, leaf(group, key)]))]),
);
const overlay = { g3: { k4: 4242 }, g7: { k1: 'localhost' } };

/** What `s0.g3.k4` is, and the sum of that key over all sections. */
export const EXPECTED = { one: 4242, all: 4242 + 19 * section.g3.k4 };

function toYaml(value, indent = '') {
  const line = ([key, child]) =>
    `${indent}${key}:${typeof child === 'object' ? `\n${toYaml(child, `${indent}  `)}` : ` ${child}\n`}`;
  return Object.entries(value).map(line).join('');
}

const mapLeaves = (value, change) =>
  typeof value === 'object'
    ? Object.fromEntries(Object.entries(value).map(([key, child]) => [key, mapLeaves(child, change)]))
    : change(value);

export const files = {
  ...Object.fromEntries(NAMES.map((name) => [`conf/${name}.yaml`, toYaml(section)])),
  'conf/s0.local.yaml': toYaml(overlay),
  ...Object.fromEntries(
    NAMES.map((name) => [
      `json/${name}.json`,
      JSON.stringify(name === 's0' ? { ...section, g3: { ...section.g3, ...overlay.g3 } } : section),
    ]),
  ),
  // node-config has one file for everything, so it gets one with just the section that is read, and one with all.
  'one/default.yaml': toYaml({ s0: section }),
  'one/local.yaml': toYaml({ s0: overlay }),
  'all/default.yaml': toYaml(Object.fromEntries(NAMES.map((name) => [name, section]))),
  'all/local.yaml': toYaml({ s0: overlay }),
  'convict.json': JSON.stringify(mapLeaves(section, (value) => ({ default: value.constructor() }))),
};
