// What transforms, preprocess steps and unions do to kept values, origins and messages.
import { describe, expect, it } from 'vitest';
import { createConfig, explain, override, reload, snapshot } from 'yamlfold';
import { duration } from 'yamlfold/zod';
import { z } from 'zod';
import { failure, jail, write } from '../../support/jail.js';
import { quietValue, service, started } from '../../support/service.js';

describe("a parent's transform that changes what it is given", () => {
  it('does not change the live URL', () => {
    const a = z
      .object({ url: z.string().transform((text) => new URL(text)), name: z.string() })
      .transform((value) => ((value.url.pathname = value.name), value))
      .refine(({ name }) => name !== 'refused');
    const { config, dir } = jail({ 'a.yaml': 'url: pg://h\nname: one' }, { schemas: { a } });
    const { url } = config.a;
    const undo = override(config, { a: { name: 'two' } });
    expect([config.a.url.href, url.href]).toEqual(['pg://h/two', 'pg://h/one']);
    undo();
    write(dir, { 'a.yaml': 'url: pg://h\nname: refused' });
    expect([failure(() => reload(config)).code, config.a.url.href]).toEqual(['INVALID', 'pg://h/one']);
  });

  it('does not keep an old item in a Set, and keeps the Set while it is equal', () => {
    const a = z
      .object({ admins: z.array(z.string()).transform((all) => new Set(all)), owner: z.string(), n: z.number() })
      .transform((value) => (value.admins.add(value.owner), value));
    const { config, dir } = jail({ 'a.yaml': '{admins: [x], owner: old, n: 1}' }, { schemas: { a } });
    const { admins } = config.a;
    config.runtime.a.n = 2;
    expect(config.a.admins).toBe(admins);
    write(dir, { 'a.yaml': '{admins: [x], owner: new, n: 1}' });
    reload(config);
    expect([...config.a.admins]).toEqual(['x', 'new']);
  });
});

it.each([
  ['[{name: b, port: 3}]', [false]],
  ['[{name: c, port: 1}]', [false]],
  ['[{name: b, port: 3}, {name: a, port: 4}]', [false, false]],
  ['[{name: c, port: 3}, {name: b, port: 2}]', [false, true]],
  ['[{name: a, port: 3}, {name: b, port: 4}]', [true, true]],
])("never gives an item another's generated default, in %s", (list, isKept) => {
  const item = z.object({ name: z.string(), port: z.number(), token: z.string().default(() => crypto.randomUUID()) });
  const files = { 'a.yaml': 'l: [{name: a, port: 1}, {name: b, port: 2}]' };
  const { config, dir } = jail(files, { schemas: { a: z.object({ l: z.array(item) }) } });
  const owners = new Map(config.a.l.map(({ name, token }) => [token, name]));
  write(dir, { 'a.yaml': `l: ${list}` });
  reload(config);
  expect(config.a.l.map(({ token }) => owners.get(token))).toEqual(
    config.a.l.map(({ name }, at) => (isKept[at] ? name : undefined)),
  );
});

it('gives a new Map if only the private state of what it holds has changed', () => {
  const m = z.string().transform((text) => new Map([['q', new URLSearchParams(text)]]));
  const { config } = jail({ 'a.yaml': 'm: x=1' }, { schemas: { a: z.object({ m }) } });
  expect(config.a.m.get('q').get('x')).toBe('1');
  config.runtime.a.m = 'x=2';
  expect(config.a.m.get('q').get('x')).toBe('2');
});

it.each([
  ['mappings', (inner) => z.object({ k: inner }), (value) => ({ k: value })],
  ['lists', (inner) => z.array(inner), (value) => [value]],
  ['records', (inner) => z.record(z.string(), inner), (value) => ({ k: value })],
])('runs a transform under five others at most twice, in %s', (_, wrap, wrapValue) => {
  let runs = 0;
  let [schema, value] = [z.string().transform((text) => (runs++, text)), 'x'];
  for (let depth = 0; depth < 5; depth++) [schema, value] = [wrap(schema).transform((each) => each), wrapValue(value)];
  const config = createConfig([], { schema: z.object({ a: schema }), defaults: { a: value } });
  expect([snapshot(config), runs]).toEqual([{ a: value }, 2]);
});

it('does not cite the line of a value that a preprocess step has replaced', () => {
  const move = ({ host, ...rest }) => ({ ...rest, address: host });
  const schemas = { a: z.preprocess(move, z.object({ address: z.string().min(2) })) };
  const { config } = jail({ 'a.yaml': 'host: new\naddress: old' }, { schemas });
  expect(explain(config, 'a.address')).toMatchObject([{ value: 'new', origin: { name: 'made by the schema' } }]);
  const wrong = jail({ 'a.yaml': 'host: x\naddress: old' }, { schemas });
  expect(failure(() => wrong.config.a.address).issues[0].origin).toEqual({
    kind: 'default',
    name: 'made by the schema',
  });
});

it("keeps the user's own message for a missing key", () => {
  const schema = z.object({ host: z.string({ error: 'Required: ask ops for the host' }) });
  expect(failure(() => started({ schema })).message).toContain('Required: ask ops for the host');
});

it.each([z.object, z.strictObject])('says which key chose the branch of a union', (object) => {
  const probe = z.union([object({ httpGet: z.string() }), object({ exec: z.string() })]);
  const made = service({
    schema: z.object({ probe }),
    yaml: 'probe: {httpGet: /}',
    files: { 'config.local.yaml': 'probe: {exec: ls}' },
  });
  const message = object === z.object ? started(made).warnings[0] : failure(() => started(made)).message;
  expect(message).toMatch(/probe\.exec.*httpGet at \S*config\.yaml:1:\d+ chose another branch.*httpGet: !reset/);
});

it.each([
  ['server.port: 80', /write server: \{ port: \.\.\. \}$/],
  ['DB_HOST: x', /did you mean db\.host\?$/],
  ['web: {host: x}', /so it is ignored$/],
  ['web: {prot: 1}', /did you mean port\?$/],
])('has the right hint for the unknown key in %j', (yaml, hint) => {
  const [port, host] = [z.number().optional(), z.string().optional()];
  const schema = z.object({ server: z.object({ port }), db: z.object({ host }), web: z.object({ port }), host });
  expect(started({ schema, yaml }).warnings).toEqual([expect.stringMatching(hint)]);
});

describe('a mark on the key that chooses a branch', () => {
  const env = { prefix: undefined, separator: undefined };

  it('serves every branch', () => {
    const store = z.discriminatedUnion('kind', [
      z.object({ kind: z.literal('s3').meta({ env: 'KIND' }), bucket: z.string() }),
      z.object({ kind: z.literal('disk'), dir: z.string().meta({ env: 'DIR' }) }),
    ]);
    const source = { KIND: 'disk', DIR: '/d' };
    expect(quietValue({ schema: z.object({ store }), env, source })).toEqual({ store: { kind: 'disk', dir: '/d' } });
  });

  it("beats another branch's default", () => {
    const mail = z.union([
      z.object({ enabled: z.literal(false).default(false) }),
      z.object({ enabled: z.literal(true).meta({ env: 'MAIL' }) }),
    ]);
    const schema = z.object({ mail });
    expect(quietValue({ schema, env, source: { MAIL: 'true' } })).toEqual({ mail: { enabled: true } });
    expect(quietValue({ schema, env })).toEqual({ mail: { enabled: false } });
  });
});

it('refuses text as the default of a duration only if that default is needed', () => {
  const schema = z.object({ ttl: duration().default('15s') });
  expect(quietValue({ schema, yaml: 'ttl: 1s' })).toEqual({ ttl: 1000 });
  expect(failure(() => started({ schema })).code).toBe('USAGE');
});

it('reads a URL in env.source as its text', () => {
  expect(quietValue({ yaml: 'url: x', source: { URL: new URL('pg://h/d') } })).toEqual({ url: 'pg://h/d' });
});

it('loads a .json file that has block YAML, as an early edit wrote it, with a warning', () => {
  const { config, warnings } = jail({ 'db.json': '{"port": 1}', 'db.local.json': 'port: 2\n' }, { extension: '.json' });
  expect([config.db.port, warnings.map(({ message }) => message)]).toEqual([2, [expect.stringMatching(/not JSON/)]]);
});
