// Every input is accounted for, and a correct program hears nothing.
import { basename } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ConfigError, explain, fetchSources, validate } from 'yamlfold';
import { z } from 'zod';
import { seeded } from '../../support/seeded.js';
import { quietValue, service } from '../../support/service.js';

const text = z.string().optional();
const schema = z.object({
  db: z.object({
    host: text,
    user: text.meta({ env: ['PGUSER', 'LOGIN'] }),
    pool: z.object({ maxSize: text }).optional(),
  }),
  redis: z.union([z.string(), z.object({ url: text })]).optional(),
  storage: z.record(z.string(), z.object({ driver: text, apiUrl: text, url: text })).optional(),
  labels: z.record(z.string(), z.string()).optional(),
  mail: z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('smtp'), host: text }),
    z.object({ kind: z.literal('file'), dir: text }),
  ]),
});
const yaml = 'db: {host: h}\nstorage: {main: {}}\nmail: {kind: smtp}';

const KNOWN = [
  'db host',
  'db user',
  'db pool max_size',
  'redis',
  'redis url',
  'mail host',
  'mail dir',
  'labels team_name',
].concat(['storage main driver', 'storage main api_url', 'storage eu_west driver', 'storage main_api url']);
const UNKNOWN = ['db hots', 'db pool other', 'db host inner', 'nothing here', 'db', 'storage main other'];
/** Highest first. */
const PLACES = ['process', 'dotenv', 'secret by name', 'secret by path', 'source'];

const anInput = fc.record({
  words: fc.constantFrom(...KNOWN, ...KNOWN, ...UNKNOWN, 'PGUSER', 'LOGIN'),
  place: fc.constantFrom(...PLACES),
  hasPrefix: fc.constantFrom(true, true, true, false),
  isEmpty: fc.constantFrom(false, false, false, false, true),
});

/** The rules under "What is ignored in silence" in the reference, as far as these inputs can meet them. */
function isIgnoredByRule({ words, place, name, value }, all, prefix) {
  const isMark = words === name;
  const fitsKey = KNOWN.includes(words);
  const isForOthers = !isMark && place !== 'secret by path' && !name.startsWith(prefix);
  return (
    value === '' ||
    // A value that a higher layer replaces, at a key whose own report names that layer.
    all.some(
      (other) => other.words === words && other.isReported && PLACES.indexOf(other.place) < PLACES.indexOf(place),
    ) ||
    // A later name of a mark, when an earlier one is set in the same place.
    (name === 'LOGIN' && all.some((other) => other.name === 'PGUSER' && other.place === place && other.value)) ||
    // One of several values inside a mapping that a higher layer replaces. `explain` shows that mapping as it was merged.
    (words === 'redis url' &&
      all.some((other) => other.words === 'redis') &&
      all.some((other) => other.words === words && other.isShown)) ||
    // A name without the prefix: any in the process, and one that fits no key elsewhere.
    (isForOthers && (place === 'process' || !fitsKey)) ||
    // A name without the prefix, beside the same name with it.
    (isForOthers && all.some((other) => other.name === prefix + name && other.place === place)) ||
    // With no prefix, what fits no key in a place that other programs use too.
    (prefix === '' && !isMark && !fitsKey && place !== 'dotenv') ||
    // A name that starts with no section, where that needs no prefix.
    (words === 'nothing here' && (prefix === '' || place.startsWith('secret')))
  );
}

it('shows or reports every input, unless a rule of the manual ignores it', async () => {
  const seen = { shown: 0, reported: 0, ignored: 0 };
  const property = fc.asyncProperty(
    fc.constantFrom('', 'APP_'),
    fc.constantFrom('_', '__'),
    fc.array(anInput, { minLength: 1, maxLength: 6 }),
    async (prefix, separator, drawn) => {
      const named = drawn.map(({ words, place, hasPrefix, isEmpty }, index) => {
        const derived = (hasPrefix ? prefix : '') + words.toUpperCase().replaceAll(' ', separator);
        const isMark = /^[A-Z]/.test(words);
        const name = isMark ? words : place === 'secret by path' ? words.replaceAll(' ', '.') : derived;
        return {
          words,
          place: isMark ? place.replace('path', 'name') : place,
          name,
          value: isEmpty ? '' : `v${index}`,
        };
      });
      const inputs = [...new Map(named.map((input) => [`${input.place} ${input.name}`, input])).values()];
      const at = (place) =>
        inputs.filter((input) => input.place.startsWith(place)).map(({ name, value }) => [name, value]);
      const { config, warnings, notices } = service({
        schema,
        yaml,
        env: { prefix, separator },
        source: Object.fromEntries(at('process')),
        dotenv: at('dotenv')
          .map((pair) => pair.join('='))
          .join('\n\n'),
        files: Object.fromEntries(at('secret').map(([name, value]) => [`secrets/${name}`, value])),
        sources: [{ name: 'store', fetch: async () => ({ variables: Object.fromEntries(at('source')) }) }],
      });
      try {
        await fetchSources(config);
        validate(config);
      } catch (error) {
        // Nothing is silent about a config that does not load, as long as the error names an input.
        return void expect([error instanceof ConfigError, error.issues[0].origin?.kind]).toEqual([
          true,
          expect.toBeOneOf(['env', 'dotenv', 'secret', 'source']),
        ]);
      }
      const shown = explain(config).flatMap(({ origin, shadowed }) => [origin, ...shadowed.map((each) => each.origin)]);
      const reported = [...warnings, ...notices].flatMap(({ issues }) => issues.map(({ origin }) => origin));
      for (const input of inputs) {
        const isOf = (origin) =>
          origin?.kind === input.place.replace('process', 'env').split(' ')[0] &&
          (origin.variable ?? origin.name ?? basename(origin.file)) === input.name;
        Object.assign(input, { isShown: shown.some(isOf), isReported: reported.some(isOf) });
      }
      for (const input of inputs) {
        const fate = input.isShown ? 'shown' : input.isReported ? 'reported' : 'ignored';
        seen[fate]++;
        if (fate === 'ignored') expect([input, isIgnoredByRule(input, inputs, prefix)]).toEqual([input, true]);
      }
    },
  );
  await fc.assert(property, seeded(600));
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(100);
});

const SHELL = {
  HOME: '/home/pat',
  PATH: '/bin',
  PWD: '/srv',
  SHELL: '/bin/sh',
  TERM: 'xterm',
  USER: 'pat',
  _: '/bin/node',
};
const ENVIRONMENTS = {
  'a shell': {
    ...SHELL,
    LANG: 'C.UTF-8',
    LOGNAME: 'pat',
    MAIL: '/var/mail/pat',
    DEBUG: '*',
    'BASH_FUNC_x%%': '() { :; }',
  },
  npm: {
    ...SHELL,
    npm_config_cache: '/c',
    npm_config_user_agent: 'npm/11',
    npm_package_name: 'shop',
    NODE: '/bin/node',
    COLOR: '1',
  },
  'a Kubernetes pod': {
    HOSTNAME: 'shop-5d8f',
    ...Object.fromEntries(
      ['KUBERNETES', 'APP', 'DB', 'REDIS', 'APP_DB', 'STORAGE', 'LABELS', 'APP_LABELS'].flatMap((name) => [
        [`${name}_SERVICE_HOST`, '10.96.0.5'],
        [`${name}_SERVICE_PORT`, '80'],
        [`${name}_SERVICE_PORT_HTTP`, '80'],
        [`${name}_PORT`, 'tcp://10.96.0.5:80'],
        [`${name}_PORT_80_TCP`, 'tcp://10.96.0.5:80'],
        [`${name}_PORT_80_TCP_ADDR`, '10.96.0.5'],
        [`${name}_PORT_80_TCP_PORT`, '80'],
        [`${name}_PORT_80_TCP_PROTO`, 'tcp'],
      ]),
    ),
  },
  Windows: {
    APPDATA: 'C:\\a',
    Path: 'C:\\w',
    'ProgramFiles(x86)': 'C:\\p',
    OS: 'Windows_NT',
    TMP: 'C:\\t',
    windir: 'C:\\w',
    '=C:': 'C:\\',
  },
};

describe.each(Object.entries(ENVIRONMENTS))('in the environment of %s', (_, source) => {
  const wider = schema.extend({
    port: z.number().default(3000),
    temp: text,
    debug: z.object({ sql: text }).optional(),
  });

  it.each([
    ['', '_'],
    ['', '__'],
    ['APP', '_'],
    ['APP', '__'],
  ])('has the same values and no report, with the prefix %j and the separator %s', (prefix, separator) => {
    const setup = { schema: wider, yaml, env: { prefix, separator } };
    expect(quietValue({ ...setup, source })).toEqual({
      port: 3000,
      db: { host: 'h' },
      storage: { main: {} },
      mail: { kind: 'smtp' },
    });
  });
});
