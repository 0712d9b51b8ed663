import { rmSync } from 'node:fs';
import { join } from 'node:path';
import convict from 'convict';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createConfig, edit, explain, redacted, reload, snapshot, validate, watch } from 'yamlfold';
import { duration } from 'yamlfold/zod';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { failure, jail, open, tempDir, write } from '../../support/jail.js';

function standalone(options) {
  const warnings = [];
  return { config: createConfig([], { onWarning: ({ message }) => warnings.push(message), ...options }), warnings };
}

describe('optional', () => {
  const schema = z.object({ port: z.number().default(1) });

  it('finds and watches a file that appears, and refuses to lose it', async () => {
    const { config, dir } = open('config.yaml', {}, { schema, optional: true });
    validate(config);
    const watcher = await watch(config, { onError() {} });
    onTestFinished(() => watcher.close());
    const changed = new Promise((resolve) => watcher.subscribe('port', resolve));
    write(dir, { 'config.yaml': 'port: 2' });
    expect(await changed).toBe(2);
    rmSync(join(dir, 'config.yaml'));
    expect([failure(() => reload(config)).code, config.port]).toEqual(['READ', 2]);
  });

  it('lets a directory be missing, and edit make the file', () => {
    expect(snapshot(open('conf', {}, { schema, optional: true }).config)).toEqual({ port: 1 });
    const { config, read } = open('config.yaml', {}, { schema, optional: true });
    edit(config, 'port', (file) => file.set('', 3), { to: 'base' });
    expect([read('config.yaml'), config.port]).toEqual(['port: 3\n', 3]);
  });
});

describe('defaults', () => {
  const defaults = { db: { pool: { min: 1, max: 5 } }, hosts: ['a'], port: 80 };

  it('merges deeply below every layer, and makes sections', () => {
    const env = { prefix: 'APP', source: { APP_PORT: '81' } };
    const { config } = jail(
      { 'db.yaml': 'pool: {max: 9}', 'db.prod.yaml': '[', 'hosts.yaml': '!append [b]' },
      { defaults, env },
    );
    expect(snapshot(config)).toEqual({ db: { pool: { min: 1, max: 9 } }, hosts: ['a', 'b'], port: 81 });
    expect(explain(config, 'db.pool.max')[0].shadowed).toEqual([
      { value: 5, origin: { kind: 'default', name: 'defaults' } },
    ]);
  });

  it('needs no location, is copied, and passes through the schema', () => {
    const own = structuredClone(defaults);
    const { config } = standalone({ defaults: own });
    own.hosts.push('b');
    expect([config.hosts, Array.isArray(config.hosts), config.port]).toEqual([['a'], true, 80]);
    expect(failure(() => standalone({ defaults, schemas: { port: z.string() } }).config.port).message).toMatch(
      /^defaults +port/,
    );
  });
});

describe.each([
  ['schema', (shape) => ({ schema: z.object(shape) })],
  ['schemas', (shape) => ({ schemas: shape })],
])('marks, with %s', (_, options) => {
  const token = z.string().meta({ env: ['NEW_TOKEN', 'OLD_TOKEN'] });
  const shape = {
    port: z.number().meta({ env: 'PORT' }).default(1),
    git: z.object({
      login: token.optional(),
      depth: mini.optional(mini.number()).register(mini.globalRegistry, { env: 'DEPTH' }),
    }),
  };
  const over = (source, more) => standalone({ ...options(shape), env: { source, ...more } });

  it('reads a variable with no env option, on either side of a wrapper, and again at a reload', () => {
    vi.stubEnv('PORT', '2');
    vi.stubEnv('DEPTH', '3');
    const { config } = standalone(options(shape));
    expect(snapshot(config)).toEqual({ port: 2, git: { depth: 3 } });
    expect(explain(config, 'port')[0].origin).toEqual({ kind: 'env', name: 'PORT' });
    vi.stubEnv('PORT', '4');
    expect(reload(config)).toEqual([{ path: 'port', before: 2, after: 4 }]);
  });

  it.each([
    [{ NEW_TOKEN: 'a', OLD_TOKEN: 'b' }, 'a'],
    [{ NEW_TOKEN: '', OLD_TOKEN: 'b' }, 'b'],
    [{ NEW_TOKEN: 'a', APP_GIT__LOGIN: 'c' }, 'c'],
  ])('takes the first name that has text, below the prefix: %j', (source, login) => {
    expect(over(source, { prefix: 'APP' }).config.git.login).toBe(login);
  });

  it('takes the _FILE form and dotenv files, and hides what a secret name gives', () => {
    const dir = tempDir({ word: 'a\n', '.env': 'PORT=5\nOLD_TOKEN=b' });
    expect(over({ NEW_TOKEN_FILE: join(dir, 'word'), OLD_TOKEN: 'b' }).config.git.login).toBe('a');
    expect(redacted(over({}, { files: join(dir, '.env') }).config)).toEqual({ port: 5, git: { login: '[redacted]' } });
  });

  it('says how to set a missing key', () => {
    const { config } = open(
      'c.yaml',
      { 'c.yaml': '' },
      { ...options({ git: z.object({ token }) }), env: { prefix: 'APP', aliases: { T: 'git.token' }, source: {} } },
    );
    expect(failure(() => config.git.token).message).toMatch(
      /git\.token +required; set T or NEW_TOKEN or OLD_TOKEN or APP_GIT__TOKEN; looked in .*c\.yaml$/,
    );
  });

  it('shows what secret: false marks, unless it came from a secret file', () => {
    const parser = z.object({ token: z.string().meta({ secret: false }) });
    const shown = (files) =>
      redacted(jail(files, (dir) => ({ ...options({ parser }), secretsDir: join(dir, 's') })).config).parser.token;
    expect([shown({ 'parser.yaml': 'token: x' }), shown({ 's/parser.token': 'x' })]).toEqual(['x', '[redacted]']);
  });

  it('warns where a deprecated key is set, and keeps its value', () => {
    const old = {
      hostname: z.string().default('x').meta({ deprecated: 'use host' }),
      db: z.object({ v: z.number().meta({ deprecated: true }).optional() }),
    };
    const warningsOf = (text) => {
      const { config, warnings } = open('c.yaml', { 'c.yaml': text }, options(old));
      validate(config);
      return [config.hostname, ...warnings.map(({ message }) => message.replace(/.*c\.yaml/, '')).sort()];
    };
    expect(warningsOf('')).toEqual(['x']);
    expect(warningsOf('hostname: h\ndb: {v: 1}')).toEqual([
      'h',
      ':1:11  hostname  this key is deprecated: use host',
      ':2:9  db.v  this key is deprecated',
    ]);
  });

  it('ignores a mark of another type', () => {
    const port = z
      .number()
      .default(1)
      .meta({ env: { name: 'PORT' }, deprecated: 1, secret: 'yes' });
    const { config, warnings } = standalone({ ...options({ port }), env: { source: { PORT: '2' } } });
    validate(config);
    expect([redacted(config), warnings]).toEqual([{ port: 1 }, []]);
  });

  it.each([
    [{ list: z.array(z.object({ token })).default([]) }, {}, /^NEW_TOKEN, OLD_TOKEN +list\.\*\.token .*no one key/],
    [{ map: z.partialRecord(z.enum(['a']), token) }, {}, /map\.\* .*no one key/],
    [shape, { aliases: { L: 'git.logni' } }, /^L +git\.logni .*did you mean login\?/],
    [shape, { aliases: { L: 'git.logni' }, source: { L: 'x' } }, /^L +git\.logni .*did you mean login\?/],
    [shape, { aliases: { L: 'gti.login' } }, /^L .*did you mean git\?/],
    [shape, { aliases: { L: 'gti.login' }, source: { L: 'x' } }, /^L .*did you mean git\?/],
    [shape, { aliases: { L: 'port.x' } }, /^L +port\.x /],
    [shape, { prefix: 'NEW', source: { NEW_TOKNE: 'x' } }, /^NEW_TOKNE .*did you mean NEW_TOKEN\?/],
    [shape, 'OLD_TOKNE=x\nEDITOR=vi', /\.env:1 \(OLD_TOKNE\) .*did you mean OLD_TOKEN\?/],
    [shape, 'AP_PORT=2', /\(AP_PORT\) .*did you mean APP_PORT\?/],
  ])('has validate warn, case %#', (keys, given, message) => {
    const env = typeof given === 'string' ? { prefix: 'APP', files: join(tempDir({ '.env': given }), '.env') } : given;
    const { config, warnings } = standalone({ ...options(keys), env: { source: { PROT: '1' }, ...env } });
    validate(config);
    expect(warnings).toEqual([expect.stringMatching(message)]);
  });
});

it('reads marks from a JSON Schema, and from a recursive schema', () => {
  const { validate: judge, jsonSchema } = z.object({ port: z.number().meta({ env: 'PORT' }) })['~standard'];
  const schema = { '~standard': { version: 1, vendor: 'own', validate: judge, jsonSchema } };
  expect(createConfig([], { schema, env: { source: { PORT: '2' } } }).port).toBe(2);
  const menu = z.object({
    label: z.string().meta({ env: 'LABEL' }),
    get next() {
      return menu.optional();
    },
  });
  expect(snapshot(createConfig([], { schema: menu, env: { source: { LABEL: 'a' } } }))).toEqual({ label: 'a' });
});

describe('beside convict', () => {
  const theirs = {
    stage: { format: ['dev', 'prod'], default: 'dev', env: 'STAGE' },
    http: {
      port: { format: 'port', default: 80, env: 'PORT' },
      proxy: { format: Boolean, default: false, env: 'TRUST_PROXY' },
      origins: { format: Array, default: ['a'], env: 'ORIGINS' },
      headers: { format: Object, default: {}, env: 'HEADERS' },
    },
    db: {
      zip: { format: String, default: '', env: 'ZIP' },
      ratio: { format: Number, default: 0.5, env: 'RATIO' },
      replica: { format: String, default: null, nullable: true, env: 'REPLICA' },
      pool: {
        max: { format: 'nat', default: 5, env: 'POOL_MAX' },
        idle: { format: 'int', default: 1000, env: 'IDLE' },
      },
    },
  };
  const ours = z.strictObject({
    stage: z.enum(['dev', 'prod']).default('dev').meta({ env: 'STAGE' }),
    http: z.strictObject({
      port: z.int().min(0).max(65535).default(80).meta({ env: 'PORT' }),
      proxy: z.boolean().default(false).meta({ env: 'TRUST_PROXY' }),
      origins: z.array(z.string()).default(['a']).meta({ env: 'ORIGINS' }),
      headers: z.record(z.string(), z.string()).default({}).meta({ env: 'HEADERS' }),
    }),
    db: z.strictObject({
      zip: z.string().default('').meta({ env: 'ZIP' }),
      ratio: z.number().default(0.5).meta({ env: 'RATIO' }),
      replica: z.string().nullable().default(null).meta({ env: 'REPLICA' }),
      pool: z.strictObject({
        max: z.int().min(0).default(5).meta({ env: 'POOL_MAX' }),
        idle: duration({ unit: 'ms' }).prefault('1s').meta({ env: 'IDLE' }),
      }),
    }),
  });
  const ALL = {
    STAGE: 'prod',
    PORT: '8080',
    TRUST_PROXY: 'true',
    ORIGINS: 'b,c',
    HEADERS: '{"a":"b"}',
    ZIP: '007',
    RATIO: '1e-1',
    REPLICA: 'r',
    POOL_MAX: '0',
    IDLE: '250',
  };
  const both = (source, file) => {
    const path = join(tempDir(file && { 'app.json': JSON.stringify(file) }), 'app.json');
    return [
      () =>
        convict(theirs, { env: source, args: [] })
          .loadFile(file ? [path] : [])
          .validate({ allowed: 'strict' })
          .getProperties(),
      () => snapshot(createConfig(path, { schema: ours, optional: true, env: { source } })),
    ];
  };

  it.each([
    [{}],
    [ALL],
    ...Object.entries(ALL).map(([name, text]) => [{ [name]: text }, { http: { port: 1 }, db: { pool: { max: 9 } } }]),
  ])('gives its values for %j', (source, file) => {
    const [expected, actual] = both(source, file).map((read) => read());
    expect(actual).toStrictEqual(expected);
  });

  it.each([[{ STAGE: 'qa' }], [{ PORT: '70000' }], [{ POOL_MAX: '-1' }], [{}, { extra: 1 }]])(
    'refuses what it refuses: %j %j',
    (source, file) => {
      for (const read of both(source, file)) expect(read).toThrow();
    },
  );
});
