// A secret stays hidden, whichever way it reaches a key.
import { join } from 'node:path';
import { inspect } from 'node:util';
import { type } from 'arktype';
import fc from 'fast-check';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import { explain, fetchSources, redacted, reload, snapshot, validate } from 'yamlfold';
import { z } from 'zod';
import { shell } from '../../support/cli.js';
import { seeded } from '../../support/seeded.js';
import { quietValue, RECOMMENDED, service, started } from '../../support/service.js';

const SECRET = 'Zq7xK2mw';

function expectHidden(setup) {
  const { config, value, warnings, notices } = started(setup);
  expect(JSON.stringify(value)).toContain(SECRET);
  const shown = [redacted(config), explain(config), config, warnings, notices];
  expect(inspect(shown, { depth: null })).not.toContain(SECRET);
}

it.each(['stripe', 'private', 'access'])('hides %s.key when a variable with a secret name sets it', (name) => {
  expectHidden({ yaml: `${name}: {key: x}`, source: { [`${name.toUpperCase()}_KEY`]: SECRET } });
  const source = { [`APP_${name.toUpperCase()}__KEY`]: SECRET };
  expectHidden({ yaml: `${name}: {key: x}`, env: { prefix: 'APP', separator: '__' }, source });
});

it('hides a marked variable where a reference copies it', () => {
  const schema = z.object({ dsn: z.string().meta({ secret: true, env: 'DSN' }), note: z.string() });
  expectHidden({ schema, yaml: 'note: to ${DSN}', interpolate: true, source: { DSN: SECRET } });
  expectHidden({ schema, dotenv: 'NOTE=to ${DSN}', source: { DSN: SECRET } });
});

it("hides the default of a secret's reference", () => {
  expectHidden({ yaml: 'a: x', dotenv: `A=\${DB_PASSWORD:-${SECRET}}` });
  expectHidden({ yaml: `a: \${DB_PASSWORD:-${SECRET}}`, interpolate: true });
});

it('hides what is included from the secret directory', () => {
  expectHidden({ yaml: 'k: !include secrets/x', files: { 'secrets/x': SECRET }, include: true });
});

it.each([
  ['valibot', v.object({ a: v.fallback(v.pipe(v.string(), v.metadata({ secret: true, env: 'MINE' })), '') })],
  ['arktype', type({ a: type('string').configure({ secret: true, env: 'MINE' }) })],
])('takes the marks of %s', (_, schema) => {
  expectHidden({ schema, source: { MINE: SECRET } });
  expectHidden({ schema, yaml: `a: ${SECRET}` });
});

it.each([{ secert: true }, { sensitive: true }, { secret: 'true' }, { evn: 'PORT' }])('has a notice for %j', (meta) => {
  const { warnings, notices } = started({ schema: z.object({ a: z.string().meta(meta) }), yaml: 'a: x' });
  expect([warnings, notices]).toEqual([[], [expect.stringMatching(/\ba\b.*\b(secret|env)\b/)]]);
});

it.each([
  { title: 'A', examples: ['x'], id: 'a' },
  { sensitive: true, secret: true },
])('has none for %j', (meta) => {
  expect(quietValue({ schema: z.object({ a: z.string().meta(meta) }), yaml: 'a: x' })).toEqual({ a: 'x' });
});

it.each([
  ...['bindpw', 'privkey', 'mnemonic', 'seedPhrase'].map((key) => `${key}: ${SECRET}`),
  `a: {header: X-Api-Key, value: ${SECRET}}`,
  `a: https://chat.example.com/hooks/${SECRET}`,
])('hides %s', (yaml) => expectHidden({ yaml }));

describe.each([
  ['', '_'],
  ['', '__'],
  ['APP_', '_'],
  ['APP_', '__'],
])('a piece of a secret that is read as a name, with the prefix %j and the separator %s', (prefix, separator) => {
  const env = { prefix, separator };
  const expectReportWithout = (setup, place) => {
    const made = service({ env, ...setup });
    const { warnings, notices } = started(made);
    expect([...warnings, ...notices]).toEqual([expect.stringContaining(place)]);
    expect(inspect([made.warnings, made.notices], { depth: null }).toLowerCase()).not.toContain(SECRET.toLowerCase());
  };

  it.each(['=', '=='])('is left out of the report on a wrapped line that ends in %s', (padding) => {
    expectReportWithout({ yaml: 'token: x', dotenv: `${prefix}TOKEN=abcd\n${SECRET}${padding}\n` }, '.env:2');
  });

  it('is left out of the report on a comma inside { }', () => {
    const schema = z.object({ db: z.object({ password: z.string() }) });
    expectReportWithout({ schema, yaml: `db: { password: ab,${SECRET} }` }, 'config.yaml:1');
  });
});

// Each way in gives the variable `ALPHA`, or the key `alpha`, a secret text. Each copy puts that text somewhere else.
const asMarked = (setup) => ({ ...setup, isMarked: true });
const WAYS_IN = [
  (text) => asMarked({ source: { ALPHA: text }, name: 'ALPHA' }),
  (text) => asMarked({ dotenv: `ALPHA='${text}'`, name: 'ALPHA' }),
  (text) => asMarked({ yaml: `alpha: '${text}'` }),
  (text) => ({ files: { 'secrets/alpha': text } }),
  (text) => ({ files: { 'secrets/ALPHA': text }, aliases: { ALPHA: 'alpha' }, name: 'ALPHA' }),
  (text) => ({ files: { word: text }, source: { ALPHA_FILE: 'word' }, aliases: { ALPHA: 'alpha' }, name: 'ALPHA' }),
  (text) => ({ source: { MY_TOKEN: text }, aliases: { MY_TOKEN: 'alpha' }, name: 'MY_TOKEN' }),
  (text) => ({ dotenv: `MY_TOKEN='${text}'`, yaml: 'alpha: ${MY_TOKEN}', name: 'MY_TOKEN' }),
  (text) => ({ yaml: `alpha: '\${NO_PASSWORD:-${text}}'` }),
  (text) => ({ files: { word: text }, yaml: 'alpha: !file word' }),
  (text) => ({ files: { 'secrets/x.txt': `'${text}'` }, yaml: 'alpha: !include secrets/x.txt' }),
  (text) => ({ fetched: { variables: { ALPHA: text } }, aliases: { ALPHA: 'alpha' }, name: 'ALPHA' }),
  (text) => ({ fetched: { values: { alpha: text } } }),
];
const COPIES = [
  () => ({}),
  () => ({ yaml: 'beta: ${alpha}' }),
  () => ({ yaml: 'beta: to ${alpha} from' }),
  () => ({ yaml: 'beta: {list: ["${gamma}"]}\ngamma: ${alpha}' }),
  ({ name }) => (name ? { yaml: `beta: to \${${name}}` } : {}),
  ({ name }) => (name ? { yaml: `beta: \${NONE:-\${${name}}}` } : {}),
  ({ name }, prefix) => (name ? { yaml: 'beta: x', dotenv: `STEP=\${${name}}\n${prefix}BETA=to \${STEP}` } : {}),
];
const TYPES = [z.any(), z.string(), z.number(), z.enum(['a']), z.url(), z.object({ a: z.number() }), z.string().max(2)];

const cases = fc
  .record({
    way: fc.constantFrom(...WAYS_IN),
    copy: fc.constantFrom(...COPIES),
    text: fc.constantFrom(SECRET, `a ${SECRET}`, `[${SECRET}`, `x://${SECRET}`, `"${SECRET}"`),
    prefix: fc.constantFrom('', 'APP_'),
    separator: fc.constantFrom('_', '__'),
    types: fc
      .tuple(fc.nat(TYPES.length * 2), fc.nat(TYPES.length * 2))
      .map((all) => all.map((at) => (TYPES[at] ? at : 0))),
  })
  .map(({ way, copy, text, prefix, separator, types }) => {
    const own = way(text);
    const copied = copy(own, prefix);
    const joined = (part) => [own[part], copied[part]].filter(Boolean).join('\n');
    const env = { prefix, separator, aliases: own.aliases };
    return { ...own, yaml: joined('yaml'), dotenv: joined('dotenv'), env, types };
  });

it('lets no secret into a message, explain, redacted or inspect', async () => {
  let loaded = 0;
  const property = fc.asyncProperty(cases, async ({ yaml, dotenv, files, source = {}, env, ...rest }) => {
    const [alpha, beta] = rest.types.map((at) => TYPES[at].optional());
    const made = service({
      yaml,
      dotenv,
      files,
      env,
      source: (dir) => (source.ALPHA_FILE ? { ALPHA_FILE: join(dir, source.ALPHA_FILE) } : source),
      schema: z.object({
        alpha: rest.isMarked ? alpha.meta({ secret: true, env: 'ALPHA' }) : alpha,
        beta,
        gamma: z.any().optional(),
      }),
      sources: [{ name: 'store', secret: true, fetch: async () => rest.fetched ?? {} }],
      interpolate: true,
      include: true,
    });
    const { config } = made;
    const shown = [made.warnings, made.notices];
    const actions = [fetchSources, validate, redacted, explain, (each) => inspect(each, { depth: null }), reload];
    for (const action of actions) shown.push(await (async () => action(config))().catch((error) => error));
    if (!shown.some((each) => each instanceof Error))
      loaded += Number(JSON.stringify(snapshot(config)).includes(SECRET));
    expect(inspect(shown, { depth: null })).not.toContain(SECRET);
  });
  await fc.assert(property, seeded(400));
  expect(loaded).toBeGreaterThan(50);
});

it.skipIf(process.env.EMBEDDED)('lets no secret into the output of a command', () => {
  const property = fc.property(cases, ({ yaml, dotenv, files, source, env, isMarked, fetched = {}, types }) => {
    const { yamlfold } = shell({
      ...files,
      'config.yaml': yaml,
      '.env': dotenv,
      'config.js': `
        import { createConfig } from 'yamlfold';
        import { z } from 'zod';
        const alpha = z.${types[0] === 2 ? 'number' : 'any'}().meta(${isMarked ? "{ secret: true, env: 'ALPHA' }" : '{}'});
        export default createConfig('config.yaml', {
          schema: z.looseObject({ alpha }),
          env: ${JSON.stringify({ ...RECOMMENDED, ...env, files: '.env' })},
          sources: [{ name: 'store', secret: true, fetch: async () => (${JSON.stringify(fetched)}) }],
          secretsDir: 'secrets',
          interpolate: true,
          include: true,
        });`,
    });
    for (const command of ['check', 'print', 'explain alpha', 'docs']) {
      const { status, stdout, stderr } = yamlfold(`${command} --config config.js`, source);
      expect([status < 2, stdout + stderr]).toEqual([true, expect.not.stringContaining(SECRET)]);
    }
  });
  fc.assert(property, seeded(5));
});
