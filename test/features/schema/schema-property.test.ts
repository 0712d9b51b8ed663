// Random zod schemas, each with a value that it accepts. FUZZ_RUNS and FUZZ_SEED make a longer or another run.
import { inspect } from 'node:util';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ConfigError, createConfig, dump, explain, flatten, redacted, snapshot, validate } from 'yamlfold';
import { z } from 'zod';
import { tempDir, write } from '../../support/jail.js';

const SECRET = 'Zq7hunter';
const numRuns = Number(process.env.FUZZ_RUNS ?? 120);

// A case is a schema and a value for it. `undefined` leaves the key out, and `changes` says that a transform is inside.
const leaf = fc.oneof(
  fc.nat(99).map((value) => ({ schema: z.number(), value })),
  fc.constantFrom('x', '1.10', 'true', '').map((value) => ({ schema: z.string(), value })),
  fc.boolean().map((value) => ({ schema: z.boolean(), value })),
  fc.constantFrom('on', 'off').map((value) => ({ schema: z.enum(['on', 'off']), value })),
  fc
    .constantFrom(
      z.string().meta({ secret: true }),
      z.string().pipe(z.string().meta({ secret: true })),
      z.preprocess((value) => value, z.string().meta({ secret: true }).min(1)),
    )
    .map((schema) => ({ schema, value: SECRET, isMarked: true })),
);

const objectOf = (fields, more = {}) => ({
  schema: z.object({
    ...Object.fromEntries(Object.entries(fields).map(([key, { schema }]) => [key, schema])),
    ...more,
  }),
  value: Object.fromEntries(
    Object.entries(fields).flatMap(([key, { value }]) => (value === undefined ? [] : [[key, value]])),
  ),
  changes: Object.values(fields).some(({ changes }) => changes),
});

const WRAPPERS = [
  (inner) => ({ ...inner, schema: inner.schema.optional() }),
  (inner) => ({ schema: inner.schema.optional(), value: undefined, changes: inner.changes }),
  (inner) => ({ ...inner, schema: inner.schema.nullable() }),
  (inner) => ({ ...inner, schema: inner.schema.prefault(inner.value), value: undefined }),
  (inner) => ({ ...inner, schema: inner.schema.default(inner.schema.parse(inner.value)), value: undefined }),
  (inner) => ({ ...inner, schema: z.preprocess((value) => value, inner.schema) }),
  (inner) => ({ ...inner, schema: z.unknown().pipe(inner.schema) }),
  (inner) => ({ ...inner, schema: z.lazy(() => inner.schema) }),
  (inner) => ({ ...inner, schema: inner.schema.transform((value) => ({ wrapped: value })), changes: true }),
  (inner) => ({ ...inner, schema: z.array(inner.schema), value: [inner.value] }),
  (inner) => ({ ...inner, schema: z.record(z.string(), inner.schema), value: { k: inner.value } }),
  (inner) => ({ ...inner, schema: z.union([z.literal('none'), inner.schema]) }),
];

const { object } = fc.letrec((tie) => ({
  any: fc.oneof({ maxDepth: 3 }, leaf, tie('wrapped'), tie('object'), tie('union')),
  wrapped: fc
    .tuple(tie('any'), fc.constantFrom(...WRAPPERS))
    .map(([inner, wrap]) => (inner.value === undefined ? inner : wrap(inner))),
  fields: fc.dictionary(fc.constantFrom('p', 'q', 'r'), tie('any'), { minKeys: 1, noNullPrototype: true }),
  object: tie('fields').map((fields) => objectOf(fields)),
  union: fc.tuple(tie('fields'), tie('fields'), fc.nat(2), fc.boolean()).map(([own, other, style, isFirst]) => {
    // The branches differ in a literal, or only in which key they require.
    const tags =
      style === 2
        ? [{ mine: z.number() }, { theirs: z.number() }]
        : [{ is: z.literal('mine') }, { is: z.literal('theirs') }];
    const [mine, theirs] = [objectOf(own, tags[0]), objectOf(other, tags[1])];
    const options = isFirst ? [mine.schema, theirs.schema] : [theirs.schema, mine.schema];
    const schema = style === 0 ? z.discriminatedUnion('is', options) : z.union(options);
    return { ...mine, schema, value: { ...mine.value, ...(style === 2 ? { mine: 1 } : { is: 'mine' }) } };
  }),
}));

it(
  'refers to what is read, warns of no valid value, and prints no marked key',
  { timeout: 60_000 + numRuns * 200 },
  () => {
    const dir = tempDir();
    const seen = { equal: 0, refused: 0, hidden: 0 };
    // Left alone, a failing case would print its schema as pages of source text.
    const property = fc.property(
      object.map((each) => ({ ...each, [fc.toStringMethod]: () => JSON.stringify(each.value) })),
      ({ schema, value, changes }) => {
        write(dir, { 'a.yaml': dump(value), 'b.yaml': '' });
        const warnings = [];
        const config = createConfig(dir, {
          schemas: { a: schema },
          interpolate: true,
          onWarning: (each) => warnings.push(each),
        });
        validate(config);
        expect([snapshot(config.a), warnings]).toEqual([schema.parse(value), []]);

        const paths = flatten(config.a).flatMap(([keys]) =>
          keys.map((_, depth) => ['a', ...keys.slice(0, depth + 1)].join('.')),
        );
        for (const path of changes ? [] : new Set([...paths, 'a.p.p', 'a.q.r', 'a.r'])) {
          write(dir, { 'b.yaml': `r: \${${path}}` });
          config.clear('b');
          try {
            expect(config.b.r, path).toEqual(config.get(path, undefined));
            expect(inspect(config.b, { depth: null })).not.toContain(SECRET);
            seen.equal++;
          } catch (error) {
            if (!(error instanceof ConfigError)) throw error;
            seen.refused++;
          }
        }
        expect(inspect([config.a, redacted(config, 'a'), explain(config, 'a')], { depth: null })).not.toContain(SECRET);
        if (JSON.stringify(config.a).includes(SECRET)) seen.hidden++;
      },
    );
    fc.assert(property, { seed: Number(process.env.FUZZ_SEED ?? 5), numRuns });
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(numRuns / 10);
  },
);
