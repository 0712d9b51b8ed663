// The schema's verdict picks the reading of a text, and the branch that a default comes from.
import { randomUUID } from 'node:crypto';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import { explain, snapshot, validate } from 'yamlfold';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { z as z3 } from 'zod/v3';
import { failure, jail, load } from '../../support/jail.js';
import { opaque } from '../../support/libraries.js';

const readWith =
  (s) =>
  (x, text, source = {}, more = {}) =>
    load(text, undefined, {
      schemas: { db: s.object({ x }) },
      env: { prefix: 'APP', source },
      interpolate: true,
      ...more,
    }).x;
const read = readWith(z);
const strings = z.array(z.string());

describe.each([
  ['zod 4', z],
  ['zod 3', z3],
])('with %s', (_, z) => {
  const read = readWith(z);
  const isTrue = z.preprocess((value) => value === 'true', z.boolean());
  const seconds = z.preprocess(
    (value) => (typeof value === 'string' ? Number.parseInt(value) * 1000 : value),
    z.number(),
  );
  const [strings, url] = [z.array(z.string()), z.string().url()];

  it.each([
    ['a preprocess step gets the text', isTrue, '', 'true', true],
    ['also over a boolean', isTrue, 'x: false', 'true', true],
    ['a coercion does not', z.coerce.boolean(), '', 'false', false],
    ['a duration', seconds, 'x: 30s', '10s', 10_000],
    ['a step that passes the text on', z.preprocess((value) => value, z.array(z.number())), '', '1,2', [1, 2]],
    ['a step that splits', z.preprocess((value) => value.split(':'), strings), '', 'a:b', ['a', 'b']],
    ['empty text before a step', z.preprocess(Number, z.number()).default(5), '', '', 5],
    ['1 over a boolean', z.union([z.boolean(), z.number()]), 'x: false', '1', 1],
    ['1 where there is no number', z.union([z.boolean(), z.string()]), 'x: false', '1', true],
    ["a default's type", z.union([z.boolean(), z.number(), z.string()]).default(false), '', 'false', false],
    ['false over a list', z.union([z.boolean(), strings]), 'x: [a]', 'false', false],
    ['a word over a list', z.union([z.string(), strings]), 'x: [a]', 'b', ['b']],
    ['JSON over a string', z.union([z.string(), strings]), 'x: a', '["p","q"]', ['p', 'q']],
    ['brackets that are no JSON', z.union([z.string(), strings]), 'x: a', '[::1]', '[::1]'],
    ['any refusal tries the next', z.union([url, z.literal(false)]), '', 'false', false],
    ['empty text that is refused', url.optional(), '', '', undefined],
    ['the same over a value', url, 'x: https://example.com', '', 'https://example.com'],
    ['a pipe from unknown', z.unknown().pipe(z.number()), '', '5', 5],
    ['a custom check', z.custom((value) => typeof value === 'number'), '', '5', 5],
    ['a transform of anything', z.any().transform(String), 'x: 5', '5s', '5s'],
    ...(z.stringbool ? [['stringbool', z.stringbool(), '', 'yes', true]] : []),
  ])('reads text from outside: %s', (_, schema, file, text, expected) => {
    expect(read(schema, file, { APP_DB__X: text })).toEqual(expected);
    expect(read(schema, file, {}, { argv: ['--set', `db.x=${text}`] })).toEqual(expected);
    const options = { schemas: { db: z.object({ x: schema }) }, interpolate: true, env: { source: { F: text } } };
    expect(load(file, 'x: ${F}', options).x).toEqual(expected);
  });

  it('reads each item of a list as the matching branch wants it', () => {
    const server = z.union([z.object({ command: z.string(), args: strings }), z.object({ url: z.string() })]);
    expect(read(server, 'x: {command: run, args: [--port, 80, 1.10]}')).toEqual({
      command: 'run',
      args: ['--port', '80', '1.10'],
    });
  });

  it('refers to a default', () => {
    expect(read(z.object({ a: z.number().default(5), b: z.number() }), 'x: {b: "${db.x.a}"}')).toEqual({ a: 5, b: 5 });
  });

  it('says that a variable is empty', () => {
    expect(failure(() => read(z.string().min(1), '', { APP_DB__X: '' })).message).toMatch(
      /^APP_DB__X +db\.x +required, but this variable is empty/,
    );
    expect(failure(() => read(z.string().min(1), 'x: ${F}', { F: '' })).message).toMatch(
      /db\.yaml:1:4 \(F\) .*is empty/,
    );
  });

  it('reports a variable that does not convert together with one that fails the schema', () => {
    const x = z.object({ a: z.number(), b: z.number().max(1) });
    const { issues } = failure(() => read(x, '', { APP_DB__X__A: 'word', APP_DB__X__B: '2' }));
    expect(issues.map(({ origin }) => origin.name)).toEqual(['APP_DB__X__A', 'APP_DB__X__B']);
  });

  it('has explain say that the schema made a key', () => {
    const keys = z.object({ host: z.string().default('h'), url: z.string().optional() });
    const db = z.preprocess(
      ({ server }) => ({ host: server }),
      keys.transform((each) => ({ ...each, url: `//${each.host}` })),
    );
    const { config } = jail({ 'db.yaml': 'server: s' }, { schemas: { db } });
    expect(explain(config).map(({ origin }) => origin.name)).toEqual(['made by the schema', 'made by the schema']);
  });
});

it('leaves a key that a loose record does not match as it is', () => {
  expect(read(z.looseRecord(z.string().regex(/^is/), z.boolean()), 'x: {country: no, isOn: no}')).toEqual({
    country: 'no',
    isOn: false,
  });
});

it.each(['', 'x: 1'])('gives a codec the text, over %j', (file) => {
  const codec = z.codec(z.any(), z.number(), { decode: (text) => Number.parseInt(text) * 1000, encode: String });
  expect(read(codec, file, { APP_DB__X: '5s' })).toBe(5000);
});

describe.each([
  ['zod', z, z.url()],
  ['zod/mini', mini, mini.url()],
  ['zod 3', z3, z3.string().url()],
  ['valibot', v, v.pipe(v.string(), v.url())],
  ['a library that tells nothing', v, v.pipe(v.string(), v.url()), opaque],
])('with %s', (_, s, url, wrap = (schema) => schema) => {
  const loadWith = (x, text, source = {}) =>
    load(text, undefined, { schemas: { db: wrap(s.object({ x })) }, env: { prefix: 'APP', source } }).x;
  const union = s.union([s.object({ n: s.number(), size: s.number() }), s.object({ v: s.string(), name: s.string() })]);

  it('reads unquoted text as the matching branch of a plain union wants it', () => {
    expect(loadWith(union, 'x: {name: a, v: 1.10}')).toEqual({ name: 'a', v: '1.10' });
  });

  it('tries the next reading after any refusal', () => {
    expect(loadWith(s.union([url, s.literal(false)]), '', { APP_DB__X: 'false' })).toBe(false);
    expect(loadWith(s.optional(url), '', { APP_DB__X: '' })).toBeUndefined();
  });

  it('lets a variable turn a switch into a mapping', () => {
    const ssl = s.union([s.boolean(), s.object({ ca: s.string() })]);
    expect(loadWith(ssl, 'x: true', { APP_DB__X__CA: 'c' })).toEqual({ ca: 'c' });
  });

  it('keeps the options of an enum intact', () => {
    const { message } = failure(() => loadWith((s.picklist ?? s.enum)(['debug', 'info']), 'x: INFO'));
    expect(message).toMatch(/["']debug["'] ?\| ?["']info["']/);
    expect(message).not.toContain('INFO');
  });
});

it('names the missing key of a plain union', () => {
  const union = z.union([
    z.object({ host: z.string(), port: z.number() }),
    z.object({ socket: z.string(), mode: z.number() }),
  ]);
  expect(failure(() => read(union, 'x: {host: h}')).issues).toMatchObject([{ path: 'db.x.port', message: /required/ }]);
});

it('reports the refusal of the reading that had the right type', () => {
  const schemas = [
    z.object({ x: z.union([z.literal('auto'), z.number().min(10)]) }),
    v.object({ x: v.pipe(v.number(), v.minValue(10)) }),
  ];
  for (const db of schemas) {
    expect(
      failure(() => load('', '', { schemas: { db }, env: { prefix: 'APP', source: { APP_DB__X: '5' } } })).message,
    ).toMatch(/>=10/);
  }
});

it.each([
  [z.partialRecord(z.enum(['readOnly']), z.boolean())],
  [z.record(z.literal('readOnly'), z.boolean())],
  [mini.object({ readOnly: mini.boolean() })],
  [z.intersection(z.object({ readOnly: z.boolean() }), z.object({}))],
])('matches a variable to a key that only the schema has (%#)', (schema) => {
  expect(read(schema, '', { APP_DB__X__READ_ONLY: 'on' })).toEqual({ readOnly: true });
});

it('fills a list in the order of its indexes, however long the paths', () => {
  const source = { APP_DB__L__1__HOST: 'h', APP_DB__L__0__TLS__ON: 'y' };
  expect(load('l: []', '', { env: { prefix: 'APP', source } })).toEqual({ l: [{ tls: { on: 'y' } }, { host: 'h' }] });
});

it("appends to the schema's default, but not over a reset", () => {
  const options = { schemas: { db: z.object({ h: strings.default(['a']), r: z.any() }) }, interpolate: true };
  expect(load('h: !append [c]\nr: ${db.h[1]}', '', options)).toEqual({ h: ['a', 'c'], r: 'c' });
  expect(load('h: [b]\nr: 1', 'h: !append [c]', options).h).toEqual(['b', 'c']);
});

describe('a reference to a default', () => {
  const server = (kind, port) =>
    z.object({ kind: z.literal(kind), port: z.number().default(port), url: z.string().optional() });
  const refer = (x, text, path, source = {}) => {
    const files = { 'a.yaml': text, 'b.yaml': `r: \${${path}}` };
    return jail(files, { schemas: { a: z.object({ x }) }, interpolate: true, env: { source } }).config;
  };

  it.each([
    z.discriminatedUnion('kind', [server('pg', 5432), server('mysql', 3306)]),
    z.union([server('pg', 5432), server('mysql', 3306)]),
  ])('takes the branch that applies (%#)', (union) => {
    const config = refer(union, 'x:\n  kind: ${KIND}\n  url: h:${a.x.port}', 'a.x', { KIND: 'mysql' });
    expect([config.a.x.url, config.b.r]).toEqual(['h:3306', config.a.x]);
    config.runtime.a.x.port = 1;
    expect(explain(config, 'a.x.port')[0].shadowed).toEqual([{ value: 3306, origin: { kind: 'default' } }]);
  });

  it('asks the schema where no literal tells the branches apart', () => {
    const union = z.union([
      z.object({ file: z.string(), n: z.number().default(1) }),
      z.object({ host: z.string(), n: z.number().default(2) }),
    ]);
    expect(refer(union, 'x: {host: h}', 'a.x.n').b.r).toBe(2);
  });

  it.each([
    ['a random default', z.string().default(randomUUID), 'a.x'],
    ['a clock', z.number().default(Date.now), 'a.x'],
    ['an optional object that is absent', z.object({ n: z.number().default(1) }).optional(), 'a.x.n'],
    ['a default that skips the inner ones', z.object({ n: z.number().default(1) }).default({}), 'a.x.n'],
  ])('is an error for %s', (_, schema, path) => {
    expect(failure(() => refer(schema, '', path).b.r)).toMatchObject({ code: 'UNRESOLVED', issues: [{ path: 'b.r' }] });
  });

  it.each([
    [z.object({ n: z.number().default(1) }).prefault({}), '', 'a.x.n', 1],
    [z.string().transform(Number).default(7), '', 'a.x', 7],
    [z.string().default(() => 'same'), '', 'a.x', 'same'],
    [z.number().catch(3), 'x: no', 'a.x', 3],
  ])('is what the program reads (%#)', (schema, text, path, expected) => {
    const config = refer(schema, text, path);
    expect([config.b.r, config.get(path)]).toEqual([expected, expected]);
  });
});

it('does not warn of the keys of a valid branch, with a transform or beside another error', () => {
  const x = z.union([z.object({ a: z.number() }), z.object({ b: z.number() })]).transform(() => ({}));
  const { config, warnings } = jail(
    { 'db.yaml': 'x: {b: 1}\ny: no' },
    { schemas: { db: z.object({ x, y: z.number() }) } },
  );
  expect(failure(() => validate(config)).issues).toHaveLength(1);
  config.runtime.db.y = 1;
  expect([snapshot(config.db), warnings]).toEqual([{ x: {}, y: 1 }, []]);
});

it('warns of a key that only another branch has', () => {
  const x = z.discriminatedUnion('is', [
    z.object({ is: z.literal('a'), a: z.number() }),
    z.object({ is: z.literal('b') }),
  ]);
  const { config, warnings } = jail({ 'db.yaml': 'x: {is: b, a: 1}' }, { schemas: { db: z.object({ x }) } });
  validate(config);
  expect(warnings.map(({ issues }) => issues[0].path)).toEqual(['db.x.a']);
});

it('names the key and the line at which a transform threw', () => {
  const x = z.object({ urls: z.array(z.string().transform((text) => new URL(text))) });
  expect(failure(() => read(x, 'x:\n  urls:\n    - https://example.com\n    - nonsense')).issues).toMatchObject([
    { path: 'db.x.urls[1]', origin: { line: 4 } },
  ]);
});

it.each([
  [
    z.union([
      z.object({ u: z.url(), p: z.number().default(1), k: z.string() }),
      z.object({ u: z.url(), p: z.number().default(2) }),
    ]),
    'u: "http://h:${db.x.p}"',
    { u: 'http://h:2', p: 2 },
  ],
  [
    z.union(['a', 'b'].map((is) => z.object({ is: z.literal(is), m: z.enum(['a', 'b']) }))),
    'is: b, m: "${db.x.is}"',
    { is: 'b', m: 'b' },
  ],
])('lets a key of a union refer to its sibling (%#)', (schema, text, expected) => {
  expect(read(schema, `x: {${text}}`)).toEqual(expected);
});

it('splits text once for a recursive schema', () => {
  expect([read(z.json(), '', { APP_DB__X: 'a,b' }), read(z.json(), 'x: [c]', { APP_DB__X: 'a,b' })]).toEqual([
    'a,b',
    ['a', 'b'],
  ]);
});
