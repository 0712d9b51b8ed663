// A value stays while its input stays.
import { randomBytes, randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { type } from 'arktype';
import fc from 'fast-check';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import { createConfig, dump, edit, explain, override, redacted, reload, validate, withOverrides } from 'yamlfold';
import { z } from 'zod';
import { LIBRARIES } from '../../support/libraries.js';
import { jail, open, write } from '../../support/jail.js';
import { outcomeOf, seeded } from '../../support/seeded.js';

class Net {
  #text;
  constructor(text) {
    this.#text = text;
  }
  get text() {
    return this.#text;
  }
}

const FILE = 'log: { level: info }\nnet: 10.0.0.0/8\n';
const CHANGES = {
  reload({ dir, config }) {
    write(dir, { 'config.local.yaml': 'log: { level: debug }' });
    expect(reload(config).map(({ path }) => path)).toEqual(['log.level']);
  },
  runtime: ({ config }) => (config.runtime.log.level = 'debug'),
  override: ({ config }) => override(config, { log: { level: 'debug' } }),
  edit: ({ config }) => edit(config, 'log', (file) => file.set('level', 'debug')),
};

function schemaOf(library, { withDefault, transform }) {
  return library.object({
    log: library.object({ level: library.string() }),
    session: library.object({ key: withDefault(library.string(), () => randomUUID()) }),
    net: transform(library.string(), (text) => new Net(text)),
  });
}
const SCHEMAS = [
  ...LIBRARIES.map(([name, ...library]) => [name, schemaOf(...library)]),
  [
    'arktype',
    type({
      log: { level: 'string' },
      session: { key: type('string').default(() => randomUUID()) },
      net: type('string').pipe((text) => new Net(text)),
    }),
  ],
];

describe.each(SCHEMAS)('%s', (_, schema) => {
  it.each(Object.keys(CHANGES))('keeps a generated default and an instance through %s', (change) => {
    const opened = open('config.yaml', { 'config.yaml': FILE }, { schema });
    const { config } = opened;
    const [key, net] = [config.session.key, config.net];
    CHANGES[change](opened);
    expect([config.log.level, config.session.key]).toEqual(['debug', key]);
    expect(config.net).toBe(net);
  });

  it('makes them anew for a new input, or when their section is cleared', () => {
    const { config } = open('config.yaml', { 'config.yaml': FILE }, { schema });
    const key = withOverrides(config, { net: 'scoped' }, () => config.session.key);
    config.runtime.net = 'other';
    config.log.clear();
    expect([config.net.text, config.session.key]).toEqual(['other', key]);
    config.session.clear();
    expect(config.session.key).not.toBe(key);
  });
});

it.each(LIBRARIES)('gives a transform of the whole the values that are kept: %s', (_, library, style) => {
  const schema = style.transform(schemaOf(library, style), ({ log, session, net }) => ({
    derived: { key: session.key, cookie: `${log.level} ${session.key}`, net },
  }));
  const { config } = open('config.yaml', { 'config.yaml': FILE }, { schema });
  const { key, net } = config.derived;
  config.runtime.log.level = 'debug';
  expect(config.derived.cookie).toBe(`debug ${key}`);
  expect(config.derived.net).toBe(net);
});

it('keeps a default that its own schema would not take as input', () => {
  const salt = z.base64().transform((text) => Buffer.from(text, 'base64'));
  const a = z.object({ n: z.number(), salt: salt.default(() => randomBytes(8)) });
  const { config } = jail({ 'a.yaml': 'n: 1' }, { schemas: { a } });
  const before = config.a.salt;
  config.runtime.a.n = 2;
  expect(config.a.salt).toBe(before);
});

it('keeps nothing that a refinement derives from a key that has changed', () => {
  const schema = z.object({ host: z.string(), url: z.string().default('') }).superRefine((app) => {
    app.url ||= `http://${app.host}`;
  });
  const { config } = open('config.yaml', { 'config.yaml': 'host: a' }, { schema });
  expect(config.url).toBe('http://a');
  config.runtime.host = 'b';
  expect(config.url).toBe('http://b');
});

it("moves an item's default with the item", () => {
  const schema = v.object({
    jobs: v.array(v.object({ name: v.string(), id: v.optional(v.string(), () => randomUUID()) })),
  });
  const { config } = open('config.yaml', { 'config.yaml': 'jobs: [{name: a}, {name: b}]' }, { schema });
  const [a, b] = config.jobs;
  config.runtime.jobs = [{ name: 'c' }, { name: 'b' }, { name: 'a' }];
  expect(config.jobs.slice(1)).toEqual([b, a]);
  expect([a.id, b.id]).not.toContain(config.jobs[0].id);
});

describe('what a transform at the top makes', () => {
  it.each([
    ['alpha-one,beta-two', (text) => text.split(',')],
    ['\'["alpha-one", "beta-two"]\'', (text) => JSON.parse(text)],
  ])('is secret if a marked key made it: %s', (text, parse) => {
    const schema = z
      .object({ list: z.string().meta({ secret: true }).transform(parse), name: z.string() })
      .transform(({ list, name }) => ({ clients: { allowed: list, name } }));
    const { config } = open('config.yaml', { 'config.yaml': `list: ${text}\nname: shop` }, { schema });
    expect(redacted(config)).toEqual({ clients: { allowed: ['[redacted]', '[redacted]'], name: 'shop' } });
    expect(JSON.stringify(explain(config))).not.toMatch(/alpha|beta/);
  });

  it('has no origin of a neighbour, clears everything, and cannot be overridden in silence', () => {
    const schema = z.object({ PORT: z.number(), ZED: z.number() }).transform(({ PORT }) => ({ http: { port: PORT } }));
    const { config, dir, warnings } = open('config.yaml', { 'config.yaml': 'PORT: 1\nZED: 2' }, { schema });
    expect(explain(config, 'http.port')[0].origin).toEqual({ kind: 'default', name: 'made by the schema' });
    write(dir, { 'config.yaml': 'PORT: 3\nZED: 2' });
    config.http.clear();
    override(config, { http: { port: 4 } });
    expect([config.http.port, warnings.map(String)]).toEqual([
      3,
      [expect.stringMatching(/override +http +the schema has no/)],
    ]);
  });
});

it.each(['config.yaml', '.'])('changes no value whose input stayed, and writes what loads: %s', (location) => {
  const part = z.object({
    n: z.number(),
    id: z.string().default(() => randomUUID()),
    net: z.string().transform((text) => new Net(text)),
  });
  const schema = z
    .object({ a: part, b: part })
    .refine(({ a, b }) => a.n <= b.n)
    .transform((app) => ({ ...app, made: { both: app.a.id + app.b.id } }));
  const fileOf = (name, value, other) =>
    location === '.' ? { [`${name}.yaml`]: dump(value) } : { [location]: dump({ [name]: value, ...other }) };
  const step = fc.tuple(
    fc.constantFrom('reload', 'override', 'undo', 'edit'),
    fc.constantFrom('a', 'b'),
    fc.constantFrom('n', 'net'),
    fc.nat(5),
  );

  fc.assert(
    fc.property(fc.array(step, { maxLength: 10 }), (steps) => {
      const disk = { a: { n: 1, net: 'x' }, b: { n: 4, net: 'x' } };
      const { config, dir } = open(
        location,
        { ...fileOf('a', disk.a, disk), ...fileOf('b', disk.b, disk) },
        { schema },
      );
      const undos = [];
      let last = config.get([]);
      for (const [kind, name, key, number] of steps) {
        const value = key === 'n' ? number : `net-${number}`;
        const { code } = outcomeOf(() => {
          if (kind === 'override') undos.push(override(config, { [name]: { [key]: value } }));
          if (kind === 'undo') undos.pop()?.();
          if (kind === 'edit') edit(config, name, (file) => file.set(key, value));
          if (kind !== 'reload') return;
          const changed = { ...disk, [name]: { ...disk[name], [key]: value } };
          write(dir, fileOf(name, changed[name], changed));
          // Only an edit is judged, so a file that would not load is put back.
          if (outcomeOf(() => validate(createConfig(join(dir, location), { schema }))).code)
            write(dir, fileOf(name, disk[name], disk));
          else Object.assign(disk, changed);
          reload(config);
        });
        if (kind === 'edit' && !code) validate(createConfig(join(dir, location), { schema }));
        const { value: now } = outcomeOf(() => config.get([]));
        if (!now) continue;
        expect([now.a.id, now.b.id, now.made.both]).toEqual([last.a.id, last.b.id, last.a.id + last.b.id]);
        for (const each of ['a', 'b'])
          if (now[each].net.text === last[each].net.text) expect(now[each].net).toBe(last[each].net);
        last = now;
      }
    }),
    seeded(40),
  );
});
