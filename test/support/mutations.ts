import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { ROOT } from './process.js';

const shop = join(ROOT, 'fixtures/shop');

export const SAMPLES = {
  ordinary: [
    ...readdirSync(shop).map((file) => readFileSync(join(shop, file), 'utf8')),
    "a: |\n  x\n   y\n\nb: >- # note | >\n  y\n  z\n\n  w\nc: [1, {d: \"e\\n\"}, 'f''g']\nh:\n- - i\n  - |-\n   j\n",
    '---\nbase: &b\n  n: 0x1F\n  e:\nuse:\n  <<: *b\n  t: !vault a/b # why\n  u: !!str 5\n  l: !append\n    - &i 1.5\n    - *i\n',
    '{\n  "a": [1, -2e3, null],\n  "b": {"c": "d\\u00e9", "e": true},\n  "f": []\n}\n',
    '- a: one\n    two\n\n    three\n  "b c": "x\n    y\\\n    z"\n- [a: 1, b]\n- &m\n  k: !reset\n- http://h:1/#x # end',
    "# top: \"x\na: |\n  #!/bin/sh\n  y\n# it's [\nb: 'c\n  # d\n  d'\ne:\n  # - f\n  - g\n  #h: {\n# end",
    'a: [\n  x, # first\n  {y: , z: ~},\n  ]\nb: >\n  one\n    two\n  three\nc: |2\n    lead\n  rest\nd: "" # e\n',
    'key: |\n  -----BEGIN KEY-----\n  AAAA\n  -----END KEY-----\nrule:\n  ---x\nlist:\n  - ----\n',
  ],
  unusual: [
    'a: |+\n  x\n\nb: >-\n  y\n  z\nc: [1, {d: "e\\n"}, \'f\']\n? g\n: - h\n  - - i\n',
    'a: &a {b: !!binary aGk=, c: !!set {x}, d: !!omap [y: 1]}\nh: {inherit: a, l: !append [*a], r: "${db.a.b}"}\n---\nh: !reset\n',
  ],
};

const SYNTAX = [
  ...[
    '',
    ' ',
    '  ',
    '\n',
    '\n\n',
    '\n ',
    '\n  ',
    '\n   \n',
    '\t',
    ': ',
    ':',
    '- ',
    '-',
    '? ',
    '?',
    '[',
    ']',
    '{',
    '}',
    ',',
  ],
  ...[
    '"',
    "'",
    '#',
    ' #',
    '\n# x"',
    '\n  # y',
    '&a ',
    '&a',
    '*a',
    '*b ',
    '!',
    '!x ',
    '!!int ',
    '!override ',
    '|',
    '>',
    '|+',
    '|1',
    '<<: ',
    '\\',
  ],
  ...['---\n', '--- ', '...', '%YAML 1.1\n', '%', '@', '`', '\u00a0', '\u0085', '\x7f', '😀', '\\U00110000', 'k: v\n'],
];

/** A few cuts and insertions, each as a place, a length and a text. */
export const splices = (inserted) => fc.array(fc.tuple(fc.nat(9999), fc.nat(4), inserted), { maxLength: 4 });

export const mutate = (original, changes) =>
  changes.reduce(
    (each, [at, cut, insert]) =>
      each.slice(0, at % (each.length + 1)) + insert + each.slice((at % (each.length + 1)) + cut),
    original,
  );

/** One of the samples, with pieces of YAML's syntax spliced in. */
export const mutations = (samples) =>
  fc
    .tuple(fc.constantFrom(...samples), splices(fc.constantFrom(...SYNTAX)))
    .map(([sample, changes]) => mutate(sample, changes).toWellFormed());
