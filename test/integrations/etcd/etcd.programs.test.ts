// Against a real etcd, which each test starts and stops. `npm run test:programs` runs these.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Etcd3 } from 'etcd3';
import { expect, it, onTestFinished, vi } from 'vitest';
import { createConfig, explain, fetchSources, snapshot, watch } from 'yamlfold';
import { etcd } from 'yamlfold/etcd';
import { startEtcd } from '../../../scripts/etcd-server.js';
import { ROOT } from '../../support/process.js';

const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });

async function started() {
  const server = await startEtcd();
  onTestFinished(() => server.stop());
  const connect = (options) => {
    const client = new Etcd3({ hosts: server.url, ...options });
    onTestFinished(() => client.close());
    return client;
  };
  return { server, connect, client: connect() };
}

function putAll(client, entries) {
  const puts = Object.entries(entries).map(([key, value]) => client.put(key).value(String(value)));
  return client
    .if('/none', 'Version', '==', 0)
    .then(...puts)
    .commit();
}

async function following(client, options = {}) {
  const config = createConfig([], { sources: [etcd(client, { prefix: '/shop' })] });
  await fetchSources(config);
  const watcher = await watch(config, options);
  onTestFinished(() => watcher.close());
  return config;
}

it('reads files and values below the prefix, and follows puts and deletes', async () => {
  const { client } = await started();
  await putAll(client, {
    '/shop/db.yaml': 'pool: {max: 1}',
    '/shop/db/pool/max': 2,
    '/shop/db/': '',
    '/shop/web/a.example/on': 'x',
    '/shopping/x': 1,
  });
  const config = await following(client);
  expect(snapshot(config)).toEqual({ db: { pool: { max: 2 } }, web: { 'a.example': { on: 'x' } } });
  for (const max of [3, 4]) {
    await client.put('/shop/db/pool/max').value(max);
    await eventually(() => expect(config.db.pool.max).toBe(max));
  }
  await client.delete().key('/shop/db/pool/max');
  await eventually(() => expect(config.db.pool.max).toBe(1));
  expect(explain(config, 'db')[0].origin).toEqual({
    kind: 'source',
    name: 'etcd',
    file: 'db.yaml',
    line: 1,
    column: 13,
  });
});

it('serves whole transactions through invalid ones, a restart and a compaction', { timeout: 180_000 }, async () => {
  const { server, connect } = await started();
  let client = connect();
  const write = (a, b) => putAll(client, { '/fleet/left/a': a, '/fleet/right.yaml': `b: ${b}` });
  await write(0, 0);
  const urls = await Promise.all(
    [1, 2, 3].map(async () => {
      const child = spawn(process.execPath, ['test/integrations/etcd/service.js', server.url], {
        cwd: ROOT,
        stdio: ['ignore', 'pipe', 'inherit'],
      });
      onTestFinished(() => void child.kill('SIGKILL'));
      return String((await once(child.stdout, 'data'))[0]).trim();
    }),
  );
  const ask = async (url) => (await fetch(url)).json();
  const isInvalid = (n) => n % 10 === 0 && n > 0;

  let isDone = false;
  onTestFinished(() => void (isDone = true));
  const requests = Promise.all(
    urls.map(async (url) => {
      const seen = [];
      while (!isDone && seen.length < 200_000) seen.push(await ask(url));
      return seen;
    }),
  );
  const allAt = (n) =>
    eventually(async () => expect((await Promise.all(urls.map(ask))).map(({ a }) => a)).toEqual([n, n, n]));
  for (let n = 1; n <= 200; n++) {
    const { header } = await write(n, isInvalid(n) ? 'wrong' : n);
    // The compaction comes before the services are back, so it takes the revisions that they would resume at.
    if (n === 110) await client.kv.compact({ revision: header.revision, physical: true });
    if (n === 99 || n === 199) await allAt(n);
    if (n !== 99) continue;
    await server.kill();
    await eventually(async () => expect((await ask(urls[0])).errors).toContain('READ'));
    await server.start();
    client = connect();
  }
  await eventually(async () => expect((await ask(urls[0])).errors.sort()).toEqual(['INVALID', 'READ']));
  await allAt(199);
  isDone = true;
  for (const seen of await requests) {
    expect(seen.filter(({ a, b }, index) => a !== b || isInvalid(a) || a < (seen[index - 1]?.a ?? 0))).toEqual([]);
    expect(new Set(seen.map(({ a }) => a)).size).toBeGreaterThan(5);
  }
});

it("logs in with the client's own credentials, and says when that fails", async () => {
  const { client, connect } = await started();
  await client.put('/shop/db/port').value(1);
  await (await client.user('root').create('root-word')).addRole('root');
  await (await client.role('reader').create()).grant({ permission: 'Read', range: client.range({ prefix: '/shop/' }) });
  await (await client.user('app').create('hunter2')).addRole('reader');
  await client.auth.authEnable();

  const config = await following(connect({ auth: { username: 'app', password: 'hunter2' } }));
  expect(config.db.port).toBe('1');
  await connect({ auth: { username: 'root', password: 'root-word' } })
    .put('/shop/db/port')
    .value(2);
  await eventually(() => expect(config.db.port).toBe('2'));
  await expect(following(connect({ auth: { username: 'app', password: 'hunter3' } }))).rejects.toMatchObject({
    code: 'READ',
    message: expect.stringMatching(/^etcd +the source failed: EtcdAuthenticationFailedError( \d+)?$/),
  });
});

it('reads and follows a prefix of 10,000 keys', async () => {
  const { client } = await started();
  for (let batch = 0; batch < 100; batch++)
    await putAll(
      client,
      Object.fromEntries(Array.from({ length: 100 }, (_, index) => [`/shop/flags/f${batch * 100 + index}`, index])),
    );
  const config = await following(client);
  expect(Object.keys(config.flags)).toHaveLength(10_000);
  await client.put('/shop/flags/f9999').value('new');
  await eventually(() => expect(config.flags.f9999).toBe('new'));
});
