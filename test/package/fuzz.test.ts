// FUZZ_RUNS and FUZZ_SEED make a longer or another run. A case that hangs fails by the test's time limit.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { ConfigError, createConfig, dump, edit, explain, snapshot, validate } from 'yamlfold';
import { z } from 'zod';
import { tempDir, write } from '../support/jail.js';
import { mutate, mutations, SAMPLES, splices } from '../support/mutations.js';

const numRuns = Number(process.env.FUZZ_RUNS ?? 400);
const seed = Number(process.env.FUZZ_SEED ?? 7);
const timeout = 60_000 + numRuns * 20;
const onWarning = () => undefined;

/** Each input must give a value or a ConfigError, and the inputs must reach both. */
function fuzz(title, arbitrary, action) {
  it(title, { timeout }, () => {
    const dir = tempDir({ 'db.yaml': BASE });
    const outcomes = new Set();
    const property = fc.property(arbitrary, (input) => {
      try {
        action(input, dir);
        outcomes.add('value');
      } catch (error) {
        if (!(error instanceof ConfigError)) throw error;
        outcomes.add('error');
      }
    });
    fc.assert(property, { seed, numRuns });
    expect([...outcomes].sort()).toEqual(['error', 'value']);
  });
}

const BASE = 'a: 1\nb: {c: true, maxSize: x}\nl: [1, {d: ~}]\n';
const pieces = (...units) =>
  fc.string({
    unit: fc.oneof({ weight: 9, arbitrary: fc.constantFrom(...units) }, fc.string({ unit: 'binary', maxLength: 1 })),
    maxLength: 9,
  });
const path = pieces('db', 'db.', '.', 'a', 'b', 'l', '0', '[', ']', '[1]', '"', "'", '\\', '__proto__', '99999999999');
const text = pieces('1', '-', '.', 'e', 'true', ',', '[', ']', '{', '}', '"a"', ':', ' ', 'null', '9'.repeat(20));
const db = z.looseObject({
  a: z.union([z.number(), z.literal('x')]),
  m: z.array(z.object({ n: z.number() })).optional(),
});
const schemas = fc.constantFrom(undefined, { db });

function exercise(config) {
  validate(config);
  return [inspect(config, { depth: 4 }), explain(config), dump(config)];
}

fuzz('paths', path, (input, dir) => explain(createConfig(dir), `db.${input}`.replace(/\.$/, '')));

fuzz(
  'references',
  fc.array(pieces('${', '}', '${db.', '${X', '$', '{', ':-', '-', ':?', 'a', 'b', 'r0', 'r1}', '.', '[0]', '${db.b}'), {
    maxLength: 3,
  }),
  (inputs, dir) => {
    write(dir, { 'db.yaml': BASE + inputs.map((input, index) => `r${index}: ${JSON.stringify(input)}\n`).join('') });
    exercise(createConfig(dir, { interpolate: true, onWarning, env: { source: { X: '${X}' } } }));
  },
);

const name = pieces('A', 'B', 'L', 'M', 'N', '__', '__', '_', '0', '1', '9', 'MAX_SIZE', '_FILE', 'PROTO');
fuzz('variable names', fc.tuple(fc.array(fc.tuple(name, text), { maxLength: 3 }), schemas), ([pairs, schemas], dir) => {
  // A _FILE variable may name only a file of this test.
  const entry = ([key, value]) => [
    `APP_DB__${key}`,
    key.endsWith('_FILE') ? join(dir, value.length % 2 ? 'db.yaml' : 'none') : value,
  ];
  exercise(
    createConfig(dir, { schemas, onWarning, env: { prefix: 'APP', source: Object.fromEntries(pairs.map(entry)) } }),
  );
});

const argument = fc.oneof(
  fc.constantFrom('--set', '--'),
  path,
  fc.tuple(path, text).map(([keys, value]) => `--set=db.${keys}=${value}`),
);
fuzz('arguments', fc.tuple(fc.array(argument, { maxLength: 4 }), schemas), ([argv, schemas], dir) =>
  exercise(createConfig(dir, { argv, schemas, onWarning })),
);

fuzz(
  'dotenv files',
  pieces('APP_DB__A', 'APP_DB__B__C=', '=', '1', '"', "'", '`', '\n', '\r', '#', 'export ', '\\', '_line1_'),
  (input, dir) => {
    write(dir, { '.env': input });
    exercise(createConfig(dir, { onWarning, env: { prefix: 'APP', source: {}, files: join(dir, '.env') } }));
  },
);

const bytes = fc.array(
  fc.oneof(
    fc.nat(255).map((byte) => [byte]),
    fc.constantFrom([0], [0xff, 0xfe], [0xfe, 0xff], [0xef, 0xbb, 0xbf], [97, 58, 32], [97, 0, 58, 0, 32, 0]),
  ),
  { maxLength: 6 },
);
fuzz(
  'decoding',
  fc.tuple(bytes, fc.constantFrom(undefined, 'windows-1252', 'shift_jis', 'utf-16le')),
  ([parts, encoding], dir) => {
    write(dir, { 'db.yaml': Buffer.from(parts.flat()) });
    exercise(createConfig(dir, { yaml: { encoding } }));
  },
);

it('cache entries', { timeout }, () => {
  const dir = tempDir({ 'db.yaml': BASE });
  const load = () => explain(createConfig(dir, { cache: join(dir, '.cache') }));
  const expected = load();
  const entry = join(dir, '.cache', readdirSync(join(dir, '.cache'))[0]);
  const original = readFileSync(entry, 'utf8');
  const property = fc.property(splices(text), (changes) => {
    writeFileSync(entry, mutate(original, changes));
    expect(load()).toEqual(expected);
  });
  fc.assert(property, { seed, numRuns });
});

const mutated = mutations([...SAMPLES.ordinary, ...SAMPLES.unusual]);
const options = fc.record({
  inherit: fc.boolean(),
  interpolate: fc.boolean(),
  yaml: fc.record({
    version: fc.constantFrom('1.1', '1.2'),
    documents: fc.constantFrom('merge', 'list'),
    unknownTags: fc.constantFrom('error', 'ignore'),
  }),
});

fuzz('whole loads and edits of mutated YAML', fc.tuple(mutated, options, fc.nat()), ([yaml, options, pick], dir) => {
  write(dir, { 'db.yaml': yaml });
  const config = createConfig(dir, { ...options, onWarning });
  const [, leaves] = exercise(config);
  const key = leaves[pick % leaves.length].path.replace(/^db\.?/, '');
  edit(
    config,
    'db',
    (file) => [() => file.set(key, { x: ['y'] }), () => file.delete(key), () => file.commentOut(key)][pick % 3](),
    { to: 'base' },
  );
});

// yamlfold resolves types, aliases and merge keys itself, so yaml's own builder is the reference.
fuzz(
  'agreement with the yaml package',
  mutated.filter((yaml) => !/[!?%]/.test(yaml)),
  (yaml, dir) => {
    write(dir, { 'db.yaml': yaml });
    const ours = snapshot(createConfig(dir).db);
    const documents = parseAllDocuments(yaml, { merge: true, uniqueKeys: false, logLevel: 'silent' });
    expect(documents.flatMap(({ errors }) => errors)).toEqual([]);
    const leaves = (value) =>
      (typeof value === 'object' && value !== null ? Object.values(value).flatMap(leaves) : [String(value)]).sort();
    expect(leaves(ours)).toEqual(
      leaves(documents.map((document) => document.toJS()).find((value) => value !== null) ?? {}),
    );
  },
);
