import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createConfig, explain, fetchSources, redacted, reload, snapshot, validate, watch } from 'yamlfold';
import { z } from 'zod';
import { RECIPES } from '../../../scripts/recipes.js';
import { shell } from '../../support/cli.js';
import { failure, jail } from '../../support/jail.js';
import { node } from '../../support/process.js';

/** A source that answers with its `data`, or calls that if it is a function. */
function source(data, more = {}) {
  return {
    name: 'store',
    data,
    fetches: 0,
    async fetch(signal) {
      this.fetches++;
      return typeof this.data === 'function' ? this.data(signal) : this.data;
    },
    ...more,
  };
}
const schemas = { db: z.object({ port: z.number(), host: z.string().optional() }) };
const rejection = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );
const eventually = (check) => vi.waitFor(check, { timeout: 20_000, interval: 10 });

async function fetched(sources, files = { 'db.yaml': 'port: 1' }, options = {}) {
  const made = jail(files, (dir) => ({ sources, ...(typeof options === 'function' ? options(dir) : options) }));
  await fetchSources(made.config);
  return made;
}

it('lies above the files and below secret files, later ones winning', async () => {
  const first = source({
    files: { 'db.yaml': 'a: 2\nb: 2\nc: 2\nr: ${db.a}', 'db.prod.yaml': '\nb: 3', 'db.dev.yaml': '[' },
    values: { 'db.c': '4', 'db.d': '4' },
  });
  const second = source(
    { values: { 'db.d': '5', 'db.e': '5', 'flags.new': { on: true }, name: 'shop' } },
    { name: 'second' },
  );
  const files = { 'db.local.yaml': '{a: 1, d: 1, e: 1}', 's/db.e': '6' };
  const { config, warnings } = await fetched([first, second], files, (dir) => ({
    profile: 'prod',
    interpolate: true,
    secretsDir: join(dir, 's'),
  }));
  validate(config);
  expect([snapshot(config), warnings]).toEqual([
    { db: { a: 2, b: 3, c: 4, d: 5, e: 6, r: 2 }, flags: { new: { on: true } }, name: 'shop' },
    [],
  ]);
  expect(['db.b', 'db.d'].map((path) => explain(config, path)[0].origin)).toEqual([
    { kind: 'source', name: 'store', file: 'db.prod.yaml', line: 2, column: 4 },
    { kind: 'source', name: 'second' },
  ]);
  expect(config.name).toBe('shop');
});

it('needs no location, refuses a read before the fetch, and fetches for no reload or clear', async () => {
  const store = source({ values: { 'db.port': '1' } });
  const config = await Promise.resolve(createConfig([], { sources: [store], schemas }));
  const { db } = config;
  for (const read of [() => db.port, () => config.other, () => validate(config)])
    expect(failure(read).message).toMatch(/await fetchSources/);
  expect(await fetchSources(config)).toEqual([]);
  store.data.values['db.port'] = '2';
  config.clear();
  expect([db.port, reload(config), store.fetches]).toEqual([1, [], 1]);
  expect(await fetchSources(config)).toEqual([{ path: 'db.port', before: 1, after: 2 }]);
});

it('hides all that a secret source gives', async () => {
  const data = {
    files: { 'db.yaml': 'a: hunter1\nb: hunter2${db.port}' },
    values: { 'db.c': 'hunter3', 'db.d': { e: ['hunter4'] } },
  };
  const { config } = await fetched([source(data, { secret: true })], undefined, {
    interpolate: true,
    notSecret: ['db'],
  });
  expect([JSON.stringify(redacted(config)).includes('hunter'), config.db.b]).toEqual([false, 'hunter21']);
});

it.each([
  [
    'throws',
    () => Promise.reject(Object.assign(new TypeError('hunter2'), { code: 'E_DOWN' })),
    'READ',
    /^store +the source failed: TypeError E_DOWN$/,
  ],
  ['hangs', () => new Promise(() => undefined), 'READ', /no answer in 20 ms/],
  ['answers with nothing', undefined, 'READ', /must resolve to/],
  ['answers with bare values', { db: { port: 1 } }, 'READ', /must resolve to/],
  ['has a file that is no text', { files: { 'db.yaml': {} } }, 'READ', /must resolve to/],
  ['has a malformed path', { values: { 'db[hunter2': 1 } }, 'READ', /not a path/],
  ['has broken YAML', { files: { 'other.yaml': 'pass: "hunter2' } }, 'SYNTAX', /^other\.yaml:1:15 \(store\)/],
  ['has too large a file', { files: { 'db.yaml': '#'.repeat(2000) } }, 'LIMIT', /fileBytes/],
  ['has too many values', { values: { 'db.l': Array(200).fill(1) } }, 'LIMIT', /values/],
  ['has an invalid value', { values: { 'db.port': 'hunter2' } }, 'INVALID', /^store +db\.port/],
])('keeps the last good config when a source %s', async (_, data, code, message) => {
  const store = source({ values: { 'db.port': 2 } });
  const { config } = await fetched([store], undefined, { schemas, limits: { fileBytes: 1000, values: 100 } });
  store.data = data;
  const error = await rejection(fetchSources(config, { timeout: 20 }));
  expect([error.code, error.message, inspect(error).includes('hunter2')]).toEqual([
    code,
    expect.stringMatching(message),
    false,
  ]);
  expect(config.db.port).toBe(2);
});

it('aborts a fetch at its timeout, and only warns of an optional source', async () => {
  let given;
  const slow = source((signal) => new Promise(() => (given = signal)), { optional: true });
  const { config, warnings } = jail({ 'db.yaml': 'port: 1' }, { sources: [slow] });
  await fetchSources(config, { timeout: 1 });
  expect([given.aborted, config.db.port, warnings.map(({ name, code }) => name + code)]).toEqual([
    true,
    1,
    ['ConfigWarningREAD'],
  ]);
});

it('never lets an older answer replace a newer one', async () => {
  const pending = [];
  const { config } = jail({}, { sources: [source(() => new Promise((resolve) => pending.push(resolve)))] });
  const [older, newer] = [fetchSources(config), fetchSources(config)];
  pending[1]({ values: { n: 2 } });
  await newer;
  pending[0]({ values: { n: 1 } });
  await older;
  expect(config.n).toBe(2);
});

describe('while watched', () => {
  async function watched(store) {
    const { config } = await fetched([store], undefined, { schemas });
    const errors = [];
    const watcher = await watch(config, { onError: (error) => errors.push(error.code) });
    onTestFinished(() => watcher.close());
    return { config, errors, watcher };
  }

  it('follows a source, reports an outage once, and tries again by itself', async () => {
    const store = source({}, { watch: (changed, signal) => void Object.assign(store, { changed, signal }) });
    const { config, errors, watcher } = await watched(store);
    for (const [data, code] of [
      [() => Promise.reject(new Error()), 'READ'],
      [{ values: { 'db.port': 'x' } }, 'INVALID'],
    ]) {
      const { port } = config.db;
      const until = store.fetches + 3;
      store.data = data;
      store.changed();
      await eventually(() => expect(store.fetches).toBeGreaterThanOrEqual(until));
      expect([errors.splice(0), config.db.port]).toEqual([[code], port]);
      store.data = { values: { 'db.port': port + 1 } };
      await eventually(() => expect(config.db.port).toBe(port + 1));
    }
    await watcher.close();
    expect(store.signal.aborted).toBe(true);
  });

  it('starts a watch again that failed', async () => {
    let starts = 0;
    const { errors } = await watched(source({}, { watch: async () => ++starts < 3 && Promise.reject(new Error()) }));
    await eventually(() => expect(starts).toBe(3));
    expect(errors).toEqual(['READ']);
  });

  it('keeps no process alive', () => {
    const code = `const config = yamlfold.createConfig([], { sources: [{ name: 's', refresh: 1, fetch: async () => ({ values: { n: 1 } }) }] });
      await yamlfold.watch(config);
      console.log(config.n);`;
    expect(node(code)).toBe('1');
  });
});

it("runs the manual's source against an HTTP server", async () => {
  let answer = { 'db.port': 2 };
  const server = createServer((_, response) => response.writeHead(answer ? 200 : 503).end(JSON.stringify(answer)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const code = RECIPES['http-source.ts'];
  const { httpSource } = await import(join(shell({ 'source.ts': code }).dir, 'source.ts'));

  const { config } = await fetched([{ ...httpSource(`http://127.0.0.1:${server.address().port}`), refresh: 10 }]);
  const errors = [];
  const watcher = await watch(config, { onError: (error) => errors.push(error.message) });
  onTestFinished(() => watcher.close());
  expect(config.db.port).toBe(2);
  answer = { 'db.port': 3 };
  await eventually(() => expect(config.db.port).toBe(3));
  answer = undefined;
  await eventually(() => expect(errors).toEqual([expect.stringMatching(/Error 503$/)]));
});

it('has the command line fetch the sources of a module, and still exit', () => {
  const { yamlfold } = shell({
    'config.js': `import { createConfig } from 'yamlfold';
      setInterval(() => {}, 1000);
      export default createConfig([], { sources: [{ name: 's', fetch: async () => ({ values: { 'db.port': 7 } }) }] });`,
  });
  expect(yamlfold('get db.port --config config.js')).toEqual({ status: 0, stdout: '7\n', stderr: '' });
});

it('reports a section that returns after its source was empty', async () => {
  let values = { 'a.n': '1' };
  const config = createConfig([], { sources: [{ name: 'store', fetch: async () => ({ values }) }] });
  await fetchSources(config);
  config.a.n;
  values = {};
  expect(await fetchSources(config)).toEqual([{ path: 'a', before: { n: '1' }, after: undefined }]);
  values = { 'a.n': '2' };
  expect(await fetchSources(config)).toEqual([{ path: 'a', before: undefined, after: { n: '2' } }]);
});
