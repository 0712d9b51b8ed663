// The manual's sample, as it is written, in a process of its own against a real etcd with login.
import { spawn } from 'node:child_process';
import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { Etcd3 } from 'etcd3';
import { expect, it, onTestFinished, vi } from 'vitest';
import { createConfig, fetchSources, validate } from 'yamlfold';
import { etcd } from 'yamlfold/etcd';
import { startEtcd } from '../../../scripts/etcd-server.js';
import { recipe } from '../../support/compile.js';
import { tempDir } from '../../support/jail.js';
import { project } from '../../support/project.js';

const SAMPLE = recipe('etcd.ts');
const eventually = (check) => vi.waitFor(check, { timeout: 90_000, interval: 50 });

/** Waits for a line before the watch, and another before it closes the client. Prints the port, its token and each error. */
const PROGRAM = `import { createInterface } from 'node:readline';
  const input = createInterface({ input: process.stdin })[Symbol.asyncIterator]();
  ${SAMPLE.replace(
    'await watch(config);',
    `console.log('port', config.db.port);
    console.log('token', (await client.pool.authenticator.getMetadata()).get('token')[0]);
    await input.next();
    await watch(config, { onChange: () => console.log('port', config.db.port), onError: ({ code }) => console.log(code) });`,
  )}
  await input.next();
  process.stdin.destroy();
  client.close();`;

async function withLogin(flags) {
  const server = await startEtcd(flags);
  onTestFinished(() => server.stop());
  const asRoot = async (action, auth = { username: 'root', password: 'root-word' }) => {
    const client = new Etcd3({ hosts: server.url, ...(auth && { auth }) });
    return Promise.resolve(action(client)).finally(() => client.close());
  };
  await asRoot(async (client) => {
    await client.put('/shop/db/port').value(1);
    await (await client.user('root').create('root-word')).addRole('root');
    await (
      await client.role('reader').create()
    ).grant({ permission: 'Read', range: client.range({ prefix: '/shop/' }) });
    await (await client.user('shop').create('hunter2')).addRole('reader');
    await client.auth.authEnable();
  }, null);

  const cwd = project({ 'conf/db.yaml': 'port: 0', 'main.js': PROGRAM });
  const env = { ETCD_URL: server.url, ETCD_PASSWORD: 'hunter2' };
  const child = spawn(process.execPath, ['main.js'], { cwd, env, stdio: ['pipe', 'pipe', 'inherit'] });
  onTestFinished(() => void child.kill('SIGKILL'));
  const lines = [];
  createInterface({ input: child.stdout }).on('line', (line) => lines.push(line));
  await eventually(() => expect(lines).toEqual(['port 1', expect.stringMatching(/^token/)]));
  const follows = async (port) => {
    await asRoot((client) => client.put('/shop/db/port').value(port));
    await eventually(() => expect(lines).toContain(`port ${port}`));
  };
  // The first change may come with the read before the watch. The later ones show that the watch runs.
  const isWatching = async (...ports) => {
    for (const port of ports) await follows(port);
  };
  return { server, asRoot, child, lines, isWatching, proceed: () => child.stdin.write('\n') };
}

const SLOW = { timeout: 180_000 };

it('starts the watch after its token has expired, and exits when the client is closed', SLOW, async () => {
  const { server, child, lines, isWatching, proceed } = await withLogin({
    'auth-token-ttl': 2,
    'log-level': 'debug',
    logger: 'zap',
  });
  await eventually(() => expect(server.log()).toContain(`"token":"${lines[1].split(' ')[1]}"`));
  proceed();
  await isWatching(2, 3, 4);
  expect(lines).not.toContain('READ');
  proceed();
  expect(await once(child, 'exit')).toEqual([0, null]);
});

it('recovers from a restart that forgets the token', SLOW, async () => {
  const { server, lines, isWatching, proceed } = await withLogin({ 'snapshot-count': 5 });
  proceed();
  await isWatching(2, 3, 4, 5, 6, 7, 8);
  await server.kill();
  await eventually(() => expect(lines).toContain('READ'));
  await server.start();
  await isWatching(9, 10, 11);
});

it('logs in again when a change to users has outdated its JWT', SLOW, async () => {
  const pem = (type) => ({ type, format: 'pem' });
  const keys = tempDir(
    generateKeyPairSync('rsa', {
      modulusLength: 2048,
      publicKeyEncoding: pem('spki'),
      privateKeyEncoding: pem('pkcs1'),
    }),
  );
  const { server, asRoot, isWatching, proceed } = await withLogin({
    'auth-token': `jwt,pub-key=${join(keys, 'publicKey')},priv-key=${join(keys, 'privateKey')},sign-method=RS256,ttl=1h`,
  });
  proceed();
  await isWatching(2, 3);
  await asRoot((client) => client.user('other').create('other-word'));
  await server.kill();
  await server.start();
  await isWatching(4, 5);
});

it('notices a frozen member', SLOW, async () => {
  const { server, lines, isWatching, proceed } = await withLogin();
  proceed();
  await isWatching(2, 3);
  server.freeze();
  await eventually(() => expect(lines).toContain('READ'));
  server.thaw();
  await isWatching(4, 5);
});

it('names a binary value, a prefix that is too large, and a JSON file that is not read', async () => {
  const server = await startEtcd();
  onTestFinished(() => server.stop());
  const client = new Etcd3({ hosts: server.url });
  onTestFinished(() => client.close());
  await client.put('/binary/db/logo').value(Buffer.from([0xff, 0xfe]));
  for (const key of [1, 2, 3, 4, 5]) await client.put(`/large/db/${key}`).value('x'.repeat(1_000_000));
  await client.put('/json/db.json').value('{"port": 1}');

  const warnings = [];
  const over = (prefix, options) =>
    createConfig([], {
      sources: [etcd(client, { prefix })],
      onWarning: ({ message }) => warnings.push(message),
      ...options,
    });
  await expect(fetchSources(over('/binary/'))).rejects.toThrow('the value of /binary/db/logo is not UTF-8');
  const [unread, read] = [over('/json/'), over('/json/', { extension: '.json' })];
  await Promise.all([unread, read].map((config) => fetchSources(config)));
  validate(unread);
  expect([read.db.port, warnings]).toEqual([1, [expect.stringMatching(/^db\.json \(etcd\) +this is not read/)]]);
  // Last, because it opens the client's circuit breaker.
  await expect(fetchSources(over('/large/'))).rejects.toThrow(/\/large\/ .*4194304 bytes.*max_receive_message_length/);
});
