import { type } from 'arktype';
import * as v from 'valibot';
import { expectTypeOf, it } from 'vitest';
import {
  type Config,
  type ConfigOptions,
  createConfig,
  type Marks,
  merge,
  override,
  snapshot,
  unset,
  validate,
  watch,
  withOverrides,
} from 'yamlfold';
import { fromNodeConfig } from 'yamlfold/node-config';
import { duration } from 'yamlfold/zod';
import { z } from 'zod';
import { z as z3 } from 'zod/v3';

const schemas = {
  db: z.object({
    port: z.number().default(5432),
    user: z.object({ pass: z.string() }),
    pool: z.object({ max: z.number() }).optional(),
    hosts: z.array(z.string()),
    routes: z.record(z.string(), z.number()),
    url: z.string().transform((text) => new URL(text)),
  }),
  web: v.object({ tls: v.boolean() }),
  list: z.array(z.object({ id: z.number() })),
  free: z.any(),
};
const config = createConfig('conf', { schemas });

it('types reads by the output of the schemas', () => {
  expectTypeOf(config.db.port).toEqualTypeOf<number>();
  expectTypeOf(config.db.hosts).toEqualTypeOf<readonly string[]>();
  expectTypeOf(config.db.url).toEqualTypeOf<URL>();
  expectTypeOf(config.web.tls).toEqualTypeOf<boolean>();
  expectTypeOf(config.list.map((item) => item.id)).toEqualTypeOf<number[]>();
  expectTypeOf(config.free.any.thing).toBeAny();
  config.db.clear();
  validate(config);
  // @ts-expect-error a misspelt section
  config.bd;
  // @ts-expect-error a misspelt key
  config.db.user.pas;
  // @ts-expect-error a misspelt section
  config.clear('bd');
});

it('types paths', () => {
  expectTypeOf(config.get('db.user.pass')).toEqualTypeOf<string>();
  expectTypeOf(config.get('db.user')).toEqualTypeOf<{ readonly pass: string }>();
  expectTypeOf(config.get('db.pool.max')).toEqualTypeOf<number>();
  expectTypeOf(config.get('db.pool.max', null)).toEqualTypeOf<number | null>();
  expectTypeOf(config.get('db.hosts.0')).toEqualTypeOf<string>();
  expectTypeOf(config.get('list[0].id')).toEqualTypeOf<number>();
  expectTypeOf(config.get('db.routes["api.example.com"]')).toEqualTypeOf<number>();
  expectTypeOf(config.get(['db', 'hosts', 0])).toEqualTypeOf<string>();
  expectTypeOf(config.get(`db.hosts.${Math.random()}`)).toEqualTypeOf<string>();
  expectTypeOf(config.get('free.a.b')).toBeAny();
  expectTypeOf(config.get(String(1))).toBeUnknown();
  // @ts-expect-error a misspelt path
  config.get('db.user.pas');
  // @ts-expect-error a misspelt path
  config.get('db.prot', 1);
  // @ts-expect-error a path through a scalar
  config.get('db.port.x');
  // @ts-expect-error a misspelt key
  config.get(['db', 'prot']);
});

it('refuses writes, and types runtime values by the input of the schemas', () => {
  // @ts-expect-error read-only
  config.db.user.pass = 'x';
  // @ts-expect-error read-only
  config.db.hosts.push('x');
  // @ts-expect-error read-only
  config.free = {};
  config.runtime.db.pool.max = 1;
  config.runtime.db.url = 'https://example.com';
  config.runtime.db.hosts = ['a'];
  config.runtime.db.routes['a.b'] = 1;
  config.runtime.free.any.thing = 1;
  config.runtime = { db: { user: {} } };
  delete config.runtime.db.port;
  config.runtime.clear('db');
  // @ts-expect-error the wrong type
  config.runtime.db.port = '1';
  // @ts-expect-error the wrong type
  config.runtime = { db: { port: '1' } };
  // @ts-expect-error a misspelt key
  config.runtime.db.prot = 1;
});

it('gives mutable snapshots and typed merges', () => {
  expectTypeOf(snapshot(config.web)).toEqualTypeOf<{ tls: boolean }>();
  expectTypeOf(snapshot(config).db.hosts).toEqualTypeOf<string[]>();
  expectTypeOf(snapshot(config.db.hosts)).toEqualTypeOf<string[]>();
  expectTypeOf(snapshot(config.list)).toEqualTypeOf<{ id: number }[]>();
  expectTypeOf(merge({ a: { b: 1 } }, { a: { c: 'x' } })).toEqualTypeOf<{ a: { b: number; c: string } }>();
});

it('compiles anything without types', () => {
  const untyped = createConfig('conf', { local: false });
  expectTypeOf(untyped.a.b.c).toBeAny();
  expectTypeOf(untyped.get('a.b[0]')).toBeAny();
  expectTypeOf(untyped.get(String(1))).toBeAny();
  expectTypeOf(snapshot(untyped).a).toBeAny();
  untyped.a.clear();
  untyped.runtime.a.b.c = 1;
  untyped.runtime = { a: { b: 1 } };
  untyped.runtime.clear('a');
});

it('takes a Shape, with or without schemas', () => {
  interface Shape {
    db: { port: number };
    mail: { from: string; clear: boolean };
  }
  expectTypeOf(createConfig<Shape>('conf').mail.clear).toEqualTypeOf<boolean>();
  expectTypeOf(createConfig<Shape>('conf', { schemas: { db: schemas.db } }).get('mail.from')).toEqualTypeOf<string>();
  const both = createConfig<Shape, typeof schemas>('conf', { schemas });
  expectTypeOf([both.db.user.pass, both.mail.from]).toEqualTypeOf<string[]>();
  // @ts-expect-error a misspelt section
  createConfig<Shape>('conf').mial;
});

it('follows a recursive type', () => {
  interface Menu {
    label: string;
    children?: Menu[];
  }
  const menus = createConfig<{ menu: Menu }>('conf');
  expectTypeOf(menus.get('menu.children[0].children[1].label')).toEqualTypeOf<string>();
  menus.runtime.menu.label = 'x';
});

it('types overrides and subscriptions', async () => {
  override(config, { db: { user: { pass: 'x' } } })();
  expectTypeOf(withOverrides(config, { web: { tls: true } }, async () => 1)).toEqualTypeOf<Promise<number>>();
  // @ts-expect-error a wrong type
  override(config, { db: { port: 'x' } });
  // @ts-expect-error a misspelt key
  override(config, { db: { prot: 1 } });
  override(createConfig('conf'), { any: { thing: 1 } });

  const watcher = await watch(config);
  watcher.subscribe('db.port', (after) => expectTypeOf(after).toEqualTypeOf<number>());
  // @ts-expect-error a misspelt path
  watcher.subscribe('db.prot', () => undefined);
  (await watch(createConfig('conf'))).subscribe('any.thing', (after) => expectTypeOf(after).toBeAny());
});

it('a scalar or a list of a whole file is the value itself', () => {
  const schemas = {
    port: z.number(),
    name: z.string().optional(),
    hosts: z.array(z.string()),
    db: z.object({ n: z.number() }),
  };
  for (const config of [createConfig('config.yaml', { schemas }), fromNodeConfig({ schemas })]) {
    expectTypeOf(config.port).toEqualTypeOf<number>();
    expectTypeOf(config.name).toEqualTypeOf<string | undefined>();
    expectTypeOf(config.hosts).toExtend<readonly string[]>();
    expectTypeOf(config.get('port')).toEqualTypeOf<number>();
    config.db.clear();
    config.clear('port');
    config.runtime.port = 1;
    config.hosts.clear();
    // @ts-expect-error A port is a number.
    config.runtime.port = '1';
  }
  expectTypeOf(createConfig<{ debug: boolean | null }>(['a.json', 'conf']).debug).toEqualTypeOf<boolean | null>();
  createConfig('conf', { schemas }).hosts.clear();
});

it('a list has clear wherever the location points', () => {
  interface Shape {
    list: string[];
  }
  createConfig(String('config.yaml'), { schemas }).list.clear();
  const typed: Config<Shape> = createConfig<Shape>(String('conf'));
  typed.list.clear();
});

it('takes options that a generic function passes on', () => {
  const load = <T>(options?: ConfigOptions) => createConfig<T>('conf', options);
  expectTypeOf(load<{ port: number }>().port).toEqualTypeOf<number>();
});

it('types schema and schemas of each library', () => {
  const dbs = {
    zod4: z.object({ port: z.number() }),
    zod3: z3.object({ port: z3.number() }),
    valibot: v.object({ port: v.number() }),
    arktype: type({ port: 'number' }),
  };
  const sections = createConfig('conf', { schemas: dbs });
  expectTypeOf([sections.zod4.port, sections.zod3.port, sections.valibot.port]).toEqualTypeOf<number[]>();
  expectTypeOf(sections.arktype.port).toEqualTypeOf<number>();
  expectTypeOf(createConfig('conf', { schema: dbs.zod4 }).port).toEqualTypeOf<number>();
  expectTypeOf(createConfig('conf', { schema: dbs.zod3 }).port).toEqualTypeOf<number>();
  expectTypeOf(createConfig('conf', { schema: dbs.valibot }).port).toEqualTypeOf<number>();
  expectTypeOf(createConfig('conf', { schema: dbs.arktype }).port).toEqualTypeOf<number>();
  expectTypeOf(fromNodeConfig({ schema: dbs.zod3 }).port).toEqualTypeOf<number>();
  expectTypeOf(fromNodeConfig({ schema: dbs.arktype }).port).toEqualTypeOf<number>();
  // @ts-expect-error This is no schema.
  createConfig('conf', { schema: { port: 1 } });
});

it('takes unset for any key', () => {
  override(config, { db: { port: unset, pool: unset } });
  config.runtime.db.hosts = unset;
});

it('types the config by one schema', () => {
  const zod4 = z.strictObject({ port: z.number().default(1), db: z.object({ host: z.string() }) }).refine(() => true);
  const zod3 = z3
    .strictObject({ port: z3.number().default(1), db: z3.object({ host: z3.string() }) })
    .refine(() => true);
  const valibot = v.pipe(
    v.strictObject({ port: v.optional(v.number(), 1), db: v.object({ host: v.string() }) }),
    v.check(() => true),
  );
  for (const whole of [
    createConfig('config.yaml', { schema: zod4 }),
    createConfig('conf', { schema: zod3 }),
    createConfig(String('conf'), { schema: valibot }),
    fromNodeConfig({ schema: zod4 }),
  ]) {
    expectTypeOf(whole.port).toEqualTypeOf<number>();
    whole.db.clear();
    // @ts-expect-error a misspelt section
    whole.prot;
  }
  expectTypeOf(createConfig('config.yaml', { schema: zod4 }).get('db.host')).toEqualTypeOf<string>();
  expectTypeOf(createConfig('config.yaml', { schema: zod3 }).get('db.host')).toEqualTypeOf<string>();
  expectTypeOf(createConfig('config.yaml', { schema: valibot }).get('db.host')).toEqualTypeOf<string>();

  const moved = createConfig('config.yaml', { schema: zod4.transform(({ db }) => ({ url: new URL(db.host) })) });
  expectTypeOf(moved.url).toEqualTypeOf<URL>();
  override(moved, { db: { host: 'h' } });
  // @ts-expect-error Overrides have the input's type.
  override(moved, { url: 'h' });
});

it('types defaults as overrides, and amounts as numbers', () => {
  const schema = z.object({ db: z.object({ port: z.number(), idle: duration().prefault('1s') }) });
  expectTypeOf(createConfig([], { schema, defaults: { db: { idle: '2s' } } }).db.idle).toEqualTypeOf<number>();
  // @ts-expect-error the wrong type
  createConfig([], { schema, defaults: { db: { port: '1' } } });
  // @ts-expect-error a misspelt key
  createConfig('conf', { schemas, defaults: { db: { prot: 1 } } });
  expectTypeOf(createConfig([], { defaults: { any: { thing: 1 } } }).other).toBeAny();
});

it('takes a schema whose type is a parameter', () => {
  const load = <T extends z.ZodType>(schema: T) => createConfig('config.yaml', { schema });
  const loadOld = <T extends z.ZodType>(schema: T) => fromNodeConfig({ schema });
  expectTypeOf(load(z.object({ port: z.number() })).port).toEqualTypeOf<number>();
  expectTypeOf(loadOld(z.object({ port: z.number() })).port).toEqualTypeOf<number>();
});

it('types any JSON, and a Set in a snapshot', () => {
  const ids = z.array(z.number()).transform((all) => new Set(all));
  const config = createConfig('config.yaml', {
    schema: z.object({ a: z.object({ data: z.json() }), data: z.json(), ids }),
  });
  expectTypeOf(config.a.data).not.toBeAny();
  expectTypeOf([config.data, config.get('a.data'), snapshot(config).data]).not.toBeAny();
  expectTypeOf(snapshot(config).ids).toEqualTypeOf<Set<number>>();
});

it('has a type for marks that zod takes', () => {
  const marks = { env: ['A', 'B'], secret: true, deprecated: true, deprecationMessage: 'use host' } satisfies Marks;
  expectTypeOf(z.string().meta(marks)).toEqualTypeOf<z.ZodString>();
});
