import { join } from 'node:path';
import { inspect } from 'node:util';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import { validate } from 'yamlfold';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { z as z3 } from 'zod/v3';
import { failure, jail, load, tempDir, write } from '../../support/jail.js';
import { node } from '../../support/process.js';

const loadWith = (schema, text, local) => load(text, local, { schemas: { db: schema } });

describe.each([
  ['zod', z, (schema, value) => schema.default(value)],
  ['zod/mini', mini, mini._default],
  ['zod 3', z3, (schema, value) => schema.default(value)],
  ['valibot', v, v.optional],
])('with %s', (_, s, withDefault) => {
  it.each(['1.10', '01234', '12e4567', '812345678901234567', '0x1F', 'True'])(
    'reads %s as written for a string',
    (text) => {
      const schema = s.object({ a: s.string(), list: s.array(s.string()) });
      expect(loadWith(schema, `a: ${text}\nlist: [${text}]`)).toEqual({ a: text, list: [text] });
    },
  );

  it('reads yes, no, on and off for a boolean, unless they have quotes', () => {
    const schema = s.array(s.boolean());
    expect(loadWith(schema, '[yes, No, ON, off]')).toEqual([true, false, true, false]);
    expect(failure(() => loadWith(schema, '["yes"]')).code).toBe('INVALID');
  });

  it('reads a small integer for a bigint, and never rounds a large one', () => {
    expect(loadWith(s.object({ id: s.bigint() }), 'id: 5')).toEqual({ id: 5n });
    expect(failure(() => loadWith(s.object({ id: s.number() }), 'id: 812345678901234567')).code).toBe('INVALID');
  });

  it('takes a blank key for absent where null is refused', () => {
    const schema = s.object({ a: withDefault(s.number(), 5), b: s.nullable(s.number()) });
    expect(loadWith(schema, 'a:\nb:')).toEqual({ a: 5, b: null });
    expect(failure(() => loadWith(schema, 'a: null\nb:')).issues[0].path).toBe('db.a');
  });

  it('warns once of a dropped key, but not of an anchor holder', () => {
    const schema = s.object({ port: withDefault(s.number(), 1) });
    const { config, warnings } = jail({ 'db.yaml': 'x-a: 1\n.b: 2\nprot: 3' }, { schemas: { db: schema } });
    expect(config.db).toEqual({ port: 1 });
    config.runtime.db.port = 2;
    expect(config.db.port).toBe(2);
    expect(warnings.map(String)).toEqual([expect.stringMatching(/db\.yaml:3:7 +db\.prot .*did you mean port\?/)]);
  });

  it('keeps the value out of the error', () => {
    const schema = s.object({ a: s.number(), b: s.literal('x'), c: (s.picklist ?? s.enum)(['x']) });
    const error = failure(() => loadWith(schema, 'a: hunter2\nb: hunter2\nc: "hunter2\\n\\""'));
    expect(error.issues).toHaveLength(3);
    expect(inspect(error, { depth: null })).not.toContain('hunter2');
  });
});

it('reports each problem with its place', () => {
  const schema = z.object({ port: z.number(), user: z.object({ pass: z.string() }) });
  const { config, dir } = jail({ 'db.yaml': 'user: {}', 'db.local.yaml': '\nport: x' }, { schemas: { db: schema } });
  const [base, local] = [join(dir, 'db.yaml'), join(dir, 'db.local.yaml')];
  const error = failure(() => config.db.port);
  expect(error.issues).toEqual([
    {
      path: 'db.port',
      message: 'expected number, received string',
      origin: { kind: 'file', file: local, line: 2, column: 7 },
    },
    { path: 'db.user.pass', message: `required; looked in ${base}, ${local}`, origin: undefined },
  ]);
  expect(error.message).toMatch(
    /^2 problems in db\n.*local\.yaml:2:7 {2}db\.port +expected.*\n {2}\(not set\) +db\.user\.pass/,
  );
  write(dir, { 'db.local.yaml': 'port: 1\nuser: {pass: x}' });
  expect(config.db.port).toBe(1);
});

it('makes a section of a schema alone, with its defaults', () => {
  const pool = z.object({ max: z.number().default(5) }).prefault({});
  const { config } = jail({}, { schemas: { db: z.object({ pool }), list: z.array(z.string()) } });
  expect([config.db.pool.max, config.get('list')]).toEqual([5, []]);
});

it.each([
  [z.coerce.string(), '1.10', '1.10'],
  [z.coerce.boolean(), 'no', false],
  [z.enum(['1.0', '2.0']), '1.0', '1.0'],
  [z.union([z.string(), z.number()]), '1.10', 1.1],
  [z.record(z.string(), z.string()), '{x: 007}', { x: '007' }],
  [z.tuple([z.number(), z.string()]), '[1.0, 1.0]', [1, '1.0']],
  [z.string().meta({ id: 'Named' }), '1.0', '1.0'],
  [z.string().transform((text) => text.split('.')), '1.10', ['1', '10']],
  [
    z.discriminatedUnion('is', [
      z.object({ is: z.literal('n'), v: z.number() }),
      z.object({ is: z.literal('s'), v: z.string() }),
    ]),
    '{is: s, v: 1.10}',
    { is: 's', v: '1.10' },
  ],
])('follows the schema to the text (%#)', (schema, text, expected) => {
  expect(loadWith(z.object({ a: schema }), `a: ${text}`).a).toEqual(expected);
});

it('follows a recursive schema', () => {
  const tree = z.object({ id: z.string(), inner: z.lazy(() => tree).optional() });
  expect(loadWith(tree, 'id: 01\ninner: {id: 02, inner: {id: 03}}').inner.inner.id).toBe('03');
});

it('validates runtime values, and does not convert them', () => {
  const { config } = jail({}, { schemas: { db: z.object({ name: z.string() }) } });
  config.runtime.db.name = 5;
  expect(failure(() => config.db.name).issues[0].origin).toEqual({ kind: 'runtime', name: 'config.runtime' });
});

it('points at each unknown key of a strict schema', () => {
  const error = failure(() => loadWith(z.strictObject({ port: z.number().optional() }), 'prot: 1\nx: {pass:hunter2}'));
  expect(error.issues.map(({ message, origin }) => [message, origin.line])).toEqual([
    ['unknown key; did you mean port?', 1],
    ['unknown key', 2],
  ]);
});

it('does not warn of a key that a transform renames, nor print a value that became a key', () => {
  const schema = z.object({ old: z.number() }).transform(({ old }) => ({ renamed: old }));
  const { config, warnings } = jail({ 'db.yaml': '{old: 1, pass:hunter2}' }, { schemas: { db: schema } });
  expect(config.db).toEqual({ renamed: 1 });
  expect(warnings.map((warning) => warning.issues[0].path)).toEqual(['db["pass:..."]']);
});

it("hides a value in the user's own message, and keeps the schema's bound", () => {
  const pass = z.string().refine(() => false, { error: ({ input }) => `${input} is weak` });
  const error = failure(() => loadWith(z.object({ pass, n: z.number().positive() }), 'pass: hunter2\nn: 0'));
  expect(error.issues.map((issue) => issue.message)).toEqual([
    '[value] is weak',
    'Too small: expected number to be >0',
  ]);
});

it.each([
  ['is asynchronous', z.string().refine(async () => true)],
  ['throws', z.string().transform((text) => new URL(text))],
])('refuses a schema that %s', (_, schema) => {
  const error = failure(() => loadWith(z.object({ a: schema }), 'a: hunter2'));
  expect(error.message).toMatch(/threw, or is asynchronous/);
  expect(inspect(error)).not.toContain('hunter2');
});

it("freezes a copy of a default, and keeps a schema's URL while it is the same", () => {
  const mine = { inner: {} };
  const schema = z.object({ a: z.any().default(() => mine), url: z.string().transform((text) => new URL(text)) });
  const { config } = jail({ 'db.yaml': 'url: https://example.com/a' }, { schemas: { db: schema } });
  const { url, a } = config.db;
  expect([a.inner, mine.inner, url].map(Object.isFrozen)).toEqual([true, false, false]);
  config.clear();
  expect(config.db.url).toBe(url);
  config.runtime.db.url = 'https://example.com/b';
  expect(config.db.url.pathname).toBe('/b');
});

it('validate reports every section at once', () => {
  const schemas = { a: z.object({ x: z.number() }), b: z.object({ y: z.number() }), d: z.any() };
  const { config } = jail({ 'a.yaml': 'x: no', 'c.yaml': '[', 'd.yaml': 'fine: 1' }, { schemas });
  const error = failure(() => validate(config));
  expect([error.code, ...error.issues.map((issue) => issue.path)]).toEqual(['INVALID', 'a.x', 'b.y', 'c']);
});

it('sends a warning to process.emitWarning by default', () => {
  const code = `import { z } from 'zod';
    process.on('warning', (warning) => console.log(warning.name, warning.issues[0].path));
    yamlfold.validate(yamlfold.createConfig(process.argv[1], { schemas: { db: z.object({}) } }));`;
  expect(node(code, [tempDir({ 'db.yaml': 'a: 1' })])).toBe('ConfigWarning db.a');
});
