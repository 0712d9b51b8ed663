// A real etcd on loopback ports, for the tests and the benchmark.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { freePort } from './free-port.js';

export const hasEtcd = () => spawnSync('etcd', ['--version']).status === 0;

/** Three members, whose peers reach each other through proxies, so that `cutOff` can part one from the others. */
export async function startCluster() {
  const links = await Promise.all([0, 1, 2].map(async () => ({ listen: await freePort(), proxy: await freePort() })));
  const urlOf = (port) => `http://127.0.0.1:${port}`;
  const sockets = new Set();
  let isCut = () => false;
  const proxies = links.map(({ listen, proxy }, to) =>
    createServer((socket) => {
      socket.on('error', () => {});
      socket.once('data', (head) => {
        // A peer names its own URL in each request.
        const from = links.findIndex((link) =>
          head
            .toString('latin1')
            .toLowerCase()
            .includes(`x-peerurls: ${urlOf(link.proxy)}`),
        );
        if (isCut(from, to)) return socket.destroy();
        const upstream = connect(listen, '127.0.0.1');
        upstream.write(head);
        sockets.add(socket);
        pipeline(socket, upstream, socket, () => sockets.delete(socket));
      });
    }).listen(proxy, '127.0.0.1'),
  );
  const members = await Promise.all(
    links.map(({ listen, proxy }, index) =>
      startEtcd({
        name: `m${index}`,
        'listen-peer-urls': urlOf(listen),
        'initial-advertise-peer-urls': urlOf(proxy),
        'initial-cluster': links.map((link, each) => `m${each}=${urlOf(link.proxy)}`).join(),
      }),
    ),
  );
  const dropAll = () => sockets.forEach((socket) => socket.destroy());
  return {
    members,
    cutOff(index) {
      isCut = (from, to) => from === index || to === index;
      dropAll();
    },
    async stop() {
      await Promise.all(members.map((member) => member.stop()));
      proxies.forEach((proxy) => proxy.close());
      dropAll();
    },
  };
}

export async function startEtcd(moreFlags = {}) {
  if (!hasEtcd()) throw new Error('etcd is not on the PATH; run `apt-get install etcd-server` or `brew install etcd`');
  const dir = mkdtempSync(join(tmpdir(), 'yamlfold-etcd-'));
  const [url, peer] = [await freePort(), await freePort()].map((port) => `http://127.0.0.1:${port}`);
  const flags = {
    name: 'test',
    'data-dir': dir,
    'listen-client-urls': url,
    'advertise-client-urls': url,
    'listen-peer-urls': peer,
    'initial-advertise-peer-urls': peer,
    'initial-cluster': `test=${peer}`,
    ...moreFlags,
  };
  let child;
  let log = '';
  const server = {
    url,
    /** The end of what it has logged since it started. */
    log: () => log,
    async start() {
      child = spawn(
        'etcd',
        Object.entries(flags).map(([name, value]) => `--${name}=${value}`),
        { stdio: ['ignore', 'ignore', 'pipe'] },
      );
      log = '';
      await new Promise((resolve, reject) => {
        child.stderr.on(
          'data',
          (text) => /serving (?:insecure )?client/.test((log = log.slice(-20_000) + text)) && resolve(),
        );
        child.once('exit', () => reject(new Error(`etcd ended:\n${log}`)));
      });
    },
    freeze: () => child.kill('SIGSTOP'),
    thaw: () => child.kill('SIGCONT'),
    async kill() {
      if (child.kill('SIGKILL')) await once(child, 'exit');
    },
    async stop() {
      await server.kill();
      rmSync(dir, { recursive: true });
    },
  };
  await server.start();
  return server;
}
