// Holds js-yaml's fast path to the yaml package's. FUZZ_RUNS and FUZZ_SEED make a longer or another run.
// No option chooses a parser, so this test alone imports them from the source.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { attempt, ConfigError } from '../../src/core/errors.js';
import { DEFAULT_LIMITS } from '../../src/core/tree/limits.js';
import { parseInFull } from '../../src/formats/full-yaml/full-parse.js';
import { parseFast, parseYaml } from '../../src/formats/yaml-parser/parse.js';
import { YamlText } from '../../src/formats/text/yaml-text.js';
import { mutations, SAMPLES } from '../support/mutations.js';

const numRuns = Number(process.env.FUZZ_RUNS ?? 4000);
const seed = Number(process.env.FUZZ_SEED ?? 7);

const sourceOf = (text, options = {}) =>
  new YamlText(text, '/db.yaml', ['db'], {
    version: '1.2',
    documents: 'error',
    duplicateKeys: 'error',
    unknownTags: 'ignore',
    tags: ['!vault'],
    limits: DEFAULT_LIMITS,
    ...options,
  });

const isFast = (source) => parseFast(source) !== undefined;

const outcome = (read, source) => {
  const result = attempt(() => read(source));
  return result instanceof ConfigError ? [result.code, result.issues] : result;
};

it.each(SAMPLES.ordinary)('reads an ordinary file on the fast path (%#)', (text) => {
  expect(isFast(sourceOf(text))).toBe(true);
  expect(parseYaml(sourceOf(text))).toEqual(parseInFull(sourceOf(text)));
});

it.each([
  '-\n#c\n a\n- a',
  'a:\n#c\n b\nc:',
  '{a: !x[]}',
  '{a: &x{}}',
  'a:\n- {}1:',
  '[a: 1\n#\n]',
  'a: |+\n\n ',
  'a: "\\\n\n "',
])('leaves %j to yaml, which reads it otherwise', (text) => expect(isFast(sourceOf(text))).toBe(false));

it.each([
  ['# top\na: |\n  #!/bin/sh\n  run # now\n  # last\n# comment\nb: 1\n', '#!/bin/sh\nrun # now\n# last\n'],
  ['a: >-\n  one\n  # two\n', 'one # two'],
  ['a: "one\n  # two\n  three"\n# comment\n', 'one # two three'],
  ["a: 'one\n  # two'\nb: 'x'\n", 'one # two'],
  ["a: 'one\n  # two'\nb: x'\n", 'one # two'],
  ['# "\na: "#fff"\n  # indented: "\nb: [\n  # inside ]\n  1,\n ]\n', '#fff'],
])('keeps a line that only looks like a comment, in %j', (text, value) => {
  const trees = parseYaml(sourceOf(text));
  expect(trees[0].entries.get('a').value).toBe(value);
  expect(trees).toEqual(parseInFull(sourceOf(text)));
});

/** A comment at the margin, after a bracket that closes inside another. It is valid, but the yaml package needs it indented. */
const isRefusedForMarginComment = (text, options) =>
  outcome(parseInFull, sourceOf(text, options))[0] === 'SYNTAX' &&
  isFast(sourceOf(text, options)) &&
  /[\]}]\s*\n#/.test(text);

it('reads a comment at the margin after an inner bracket', () => {
  const [tree] = parseYaml(sourceOf('{\n  a: [1]\n# comment\n}\n'));
  expect([...tree.entries.keys()]).toEqual(['a']);
});

it('gives the same values and origins, or the same refusal, on both paths', { timeout: 60_000 + numRuns * 5 }, () => {
  const options = fc.record({
    version: fc.constantFrom('1.1', '1.2'),
    duplicateKeys: fc.constantFrom('error', 'last'),
    limits: fc.constantFrom(DEFAULT_LIMITS, DEFAULT_LIMITS, DEFAULT_LIMITS, {
      ...DEFAULT_LIMITS,
      depth: 3,
      values: 20,
    }),
  });
  let fast = 0;
  const property = fc.property(mutations([...SAMPLES.ordinary, ...SAMPLES.unusual]), options, (text, options) => {
    if (isFast(sourceOf(text, options))) fast++;
    const forYaml = isRefusedForMarginComment(text, options) ? text.replace(/([\]}]\s*\n)#/g, '$1 #') : text;
    expect(outcome(parseYaml, sourceOf(text, options))).toEqual(outcome(parseInFull, sourceOf(forYaml, options)));
  });
  fc.assert(property, { seed, numRuns });
  expect(fast).toBeGreaterThan(numRuns / 10);
});
