// A real etcd on loopback ports, for the tests and the benchmark.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort } from './free-port.js';

export const hasEtcd = () => spawnSync('etcd', ['--version']).status === 0;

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
