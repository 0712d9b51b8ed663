import { createRequire } from 'node:module';
import { type } from 'arktype';
import { describe, expect, it } from 'vitest';
import { createConfig, redacted, snapshot, validate } from 'yamlfold';
import { byteSize, duration } from 'yamlfold/zod';
import { z } from 'zod';
import { z as z3 } from 'zod/v3';
import { shell } from '../../support/cli.js';
import { failure, jail, open, write } from '../../support/jail.js';

describe('a list that is a section', () => {
  it.each([
    ['a whole file', 'config.yaml', { 'config.yaml': 'hosts: [a]' }, {}, { 'config.yaml': 'hosts: [b]' }],
    [
      "a schema's default",
      '.',
      {},
      { schemas: { hosts: z.array(z.string()).default(['a']) } },
      { 'hosts.yaml': '[b]' },
    ],
    [
      'the default of one schema',
      '.',
      {},
      { schema: z.object({ hosts: z.array(z.string()).default(['a']) }) },
      { 'hosts.yaml': '[b]' },
    ],
    ['defaults', '.', {}, { defaults: { hosts: ['a'] } }, { 'hosts.yaml': '[b]' }],
  ])('is a frozen array with clear, from %s', (_, location, files, options, later) => {
    const { config, dir } = open(location, files, options);
    const { hosts } = config;
    expect(hosts).toStrictEqual(['a']);
    expect([Array.isArray(hosts), Object.isFrozen(hosts), config.get('hosts') === hosts]).toEqual([true, true, true]);
    write(dir, later);
    hosts.clear();
    expect([...config.hosts]).toEqual(['b']);
  });
});

it.each([z, z3])('gives a catch the text that does not fit, with a notice', (library) => {
  const schema = library.object({ n: library.number().catch(4), m: library.number().catch(4) });
  const { config, notices } = open([], {}, { schema, env: { prefix: 'APP', source: { APP_N: 'junk', APP_M: '5' } } });
  validate(config);
  expect([config.n, config.m, notices.map(String)]).toEqual([
    4,
    5,
    [expect.stringMatching(/APP_N +n +the text does not fit/)],
  ]);
});

it("fills in the mappings that arktype's schema requires", () => {
  const schema = type({ db: { max: 'number = 5' }, 'smtp?': { host: 'string' } });
  expect(snapshot(createConfig([], { schema }))).toEqual({ db: { max: 5 } });
  expect(failure(() => validate(createConfig([], { schema: type({ db: { host: 'string' } }) }))).issues[0].path).toBe(
    'db.host',
  );
});

it('reads the marks of an older copy of zod 4 beside the newer', () => {
  const { z: older } = createRequire(import.meta.url)('zod-3.25/v4');
  const schema = older.object({ word: older.string().meta({ secret: true, env: 'WORD' }) });
  expect(redacted(createConfig([], { schema, env: { source: { WORD: 'hunter2' } } }))).toEqual({ word: '[redacted]' });
});

describe("an amount's default", () => {
  it('means the same wherever a reference takes it', () => {
    const a = z.object({ t: duration({ unit: 's' }).default(60_000), size: byteSize({ unit: 'MB' }).default(5) });
    const schema = z.object({ a, b: a, t: duration({ unit: 's' }), n: z.number() });
    const { config } = open(
      'config.yaml',
      { 'config.yaml': 'b: ${["a"]}\nt: ${a.t}\nn: ${a.t}' },
      { schema, interpolate: true },
    );
    expect([config.t, config.n, config.get('b')]).toEqual([60_000, 60_000, { t: 60_000, size: 5 }]);
  });

  it('is refused as text', () => {
    const error = failure(() => createConfig([], { schema: z.object({ wait: duration().default('15s') }) }).wait);
    expect([error.code, error.message]).toEqual(['USAGE', expect.stringMatching(/of wait .*prefault/)]);
  });
});

it.each([z3.object({ t: duration() }), z.object({ t: z3.string() })])(
  'refuses a schema that mixes zod 3 and 4',
  (schema) => {
    const error = failure(() => open('config.yaml', { 'config.yaml': 't: 1s' }, { schema }).config.t);
    expect([error.code, error.message]).toEqual(['USAGE', expect.stringMatching(/mixes zod 3 and zod 4/)]);
  },
);

it('documents an optional block, a secret in a list, and a default that can be pasted', () => {
  const { yamlfold } = shell({
    'config.js': `import { createConfig } from 'yamlfold'; import { duration } from 'yamlfold/zod'; import { z } from 'zod';
      const schema = z.object({
        smtp: z.object({ host: z.string() }).optional(),
        db: z.object({ host: z.string(), wait: duration({ unit: 's' }).default(60000) }),
        peers: z.array(z.object({ word: z.string().meta({ secret: true }) })),
      });
      export default createConfig([], { schema, env: { prefix: 'APP' } });`,
  });
  const page = yamlfold('docs --config config.js').stdout;
  expect(page).toMatch(/`smtp.host` \| string \| required if `smtp` is set/);
  expect(page).toMatch(/`db.host` \| string \| \*\*required/);
  expect(page).toMatch(/`peers.\*.word`.*Secret/);
  expect(yamlfold('env --config config.js').stdout).toContain('Default: 60000ms.');
});

describe('a .json file that an earlier edit wrote as YAML', () => {
  it.each([
    ['[1, foo]', [1, 'foo']],
    ['{a: 1, k: foo}', { a: 1, k: 'foo' }],
  ])('loads %s, with a warning', (text, value) => {
    const { config, warnings } = jail({ 's.json': text }, { extension: '.json' });
    expect([config.get('s'), warnings.map(String)]).toEqual([
      value,
      [expect.stringMatching(/s\.json:1:\d+ +this is not JSON/)],
    ]);
  });

  it('warns once for a whole file', () => {
    const { config, warnings } = open('c.json', { 'c.json': '{a: 1, k: foo}' });
    validate(config);
    expect(warnings).toHaveLength(1);
  });

  it.each(['{"a": 1, "k": foo}', '{a: 1, // note\n k: foo}'])('is not %j', (text) => {
    expect(failure(() => jail({ 's.json': text }, { extension: '.json' }).config.get('s')).code).toBe('SYNTAX');
  });
});
