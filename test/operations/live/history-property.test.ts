// Whatever a config has been through, a reload makes it equal to a fresh one, and a step that fails changes nothing.
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ConfigError, createConfig, dump, edit, explain, fetchSources, override, reload, validate } from 'yamlfold';
import { z } from 'zod';
import { tempDir, write } from '../../support/jail.js';
import { outcomeOf, seeded } from '../../support/seeded.js';

const part = z.object({ inner: z.object({ n: z.number(), m: z.number().default(0) }) });
const SCHEMAS = {
  none: {},
  schemas: { schemas: { a: part, b: part } },
  schema: { schema: z.looseObject({ a: part, b: part }).refine(({ a, b }) => a.inner.n + b.inner.n < 16) },
};
/** For each layout: its location, the file that holds a section, and that file's value. */
const LAYOUTS = {
  whole: ['config.yaml', (_, end) => `config${end}`, (name, inner, old) => ({ ...old, [name]: { inner } })],
  directory: ['.', (name, end) => name + end, (_, inner) => ({ inner })],
  nested: ['.', (name, end) => `${name}/inner${end}`, (_, inner) => inner],
};

const name = fc.constantFrom('a', 'b', 'c');
const value = fc.oneof({ weight: 5, arbitrary: fc.nat(9) }, fc.constantFrom('wrong', '${a.inner.n}'));
const kinds = 'base local remove break clear clearAll reload fetch override undo edit editBase'.split(' ');
const steps = fc.array(fc.tuple(fc.constantFrom(...kinds), name, value, fc.boolean()), { minLength: 3, maxLength: 14 });

async function failureOf(action) {
  try {
    await action();
    return undefined;
  } catch (error) {
    if (error instanceof ConfigError) return error;
    throw error;
  }
}

async function run(layout, options, sequence) {
  const [location, fileOf, contentOf] = LAYOUTS[layout];
  const dir = tempDir();
  const contents = {};
  const put = (section, end, inner) => {
    const file = fileOf(section, end);
    write(dir, { [file]: dump((contents[file] = contentOf(section, inner, contents[file]))) });
  };
  for (const each of ['a', 'b']) put(each, '.yaml', { n: 1 });

  let [offered, accepted] = [{}, {}];
  const make = (values) =>
    createConfig(join(dir, location), {
      ...options,
      nested: layout === 'nested',
      interpolate: true,
      env: { prefix: 'APP', source: { APP_C__INNER__M: '4' } },
      sources: [{ name: 'store', fetch: async () => ({ values: values() }) }],
      onWarning() {},
    });
  const config = make(() => offered);
  await fetchSources(config);
  const overrides = [];
  const observe = (each) => outcomeOf(() => (validate(each), [explain(each), each.get('flag', false)]));
  const onDisk = (section) =>
    ['.yaml', '.local.yaml']
      .map((end) => join(dir, fileOf(section, end)))
      .map((file) => existsSync(file) && readFileSync(file, 'utf8'));
  const change = (section, n, to) =>
    layout === 'nested'
      ? edit(config, `${section}/inner`, (file) => file.set('n', n), { to })
      : edit(config, section, (file) => file.set('inner.n', n), { to });

  const actions = {
    base: (section, n) => put(section, '.yaml', { n }),
    local: (section, m) => put(section, '.local.yaml', { m }),
    remove: (section) => rmSync(join(dir, fileOf(section, '.local.yaml')), { force: true }),
    break: (section) => write(dir, { [fileOf(section, '.local.yaml')]: 'a: [' }),
    clear: (section) => config.clear(section),
    clearAll: () => config.clear(),
    reload: () => reload(config),
    async fetch(section, m) {
      offered = { [`${section}.inner.m`]: m };
      await fetchSources(config);
      accepted = offered;
    },
    override(section, m) {
      const values = { [section]: { inner: { m } } };
      overrides.push({ values, undo: override(config, values) });
    },
    undo: () => overrides.pop()?.undo(),
    edit: (section, n) => change(section, n, 'local'),
    editBase: (section, n) => change(section, n, 'base'),
  };

  async function expectFresh() {
    const fresh = make(() => accepted);
    for (const { values } of overrides) override(fresh, values);
    const isFetched = !(await failureOf(() => fetchSources(fresh)));
    expect(observe(config).value).toEqual(isFetched ? observe(fresh).value : undefined);
  }

  for (const [kind, section, given, looks] of sequence) {
    // Looking loads every section, so some steps go without.
    const before = [looks ? observe(config) : { code: 'unseen' }, onDisk(section)];
    const failure = await failureOf(() => actions[kind](section, given));
    // A config that does not load reads its files again at each try, so only a good one has something to lose.
    if (failure) expect([before[0].code ? before[0] : observe(config), onDisk(section)]).toEqual(before);
    else if (/^(?:reload|fetch|clearAll)$/.test(kind)) await expectFresh();
  }
  config.clear();
  await expectFresh();
}

const cases = Object.keys(LAYOUTS).flatMap((layout) => Object.keys(SCHEMAS).map((schemas) => [layout, schemas]));
it.each(cases)('ends as a fresh config does: %s, %s', (layout, schemas) =>
  fc.assert(
    fc.asyncProperty(steps, (sequence) => run(layout, SCHEMAS[schemas], sequence)),
    seeded(40),
  ),
);
