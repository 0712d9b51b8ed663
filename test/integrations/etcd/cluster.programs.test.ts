// The manual's client, with no login, against a real cluster of three.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { Etcd3 } from 'etcd3';
import { expect, it, onTestFinished, vi } from 'vitest';
import { startCluster } from '../../../scripts/etcd-server.js';
import { recipe } from '../../support/compile.js';
import { project } from '../../support/project.js';

const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 50 });

/** Its first watch goes to the first member. It prints the port, and the code of each error. */
const PROGRAM = recipe('etcd.ts').replace(
  'await watch(config);',
  `console.log(config.db.port);
  await new Promise((resolve) => process.stdin.once('data', resolve));
  const { withConnection, hosts } = client.pool;
  let isFirst = true;
  client.pool.withConnection = function (service, action, order) {
    const isPinned = service === 'Watch' && isFirst && !(isFirst = false);
    return withConnection.call(this, service, action, isPinned ? hosts.values() : order);
  };
  await watch(config, { onChange: () => console.log(config.db.port), onError: ({ code }) => console.log(code) });`,
);

async function following() {
  const cluster = await startCluster();
  onTestFinished(() => cluster.stop());
  const put = async (port) => {
    const client = new Etcd3({
      hosts: cluster.members[2].url,
      defaultCallOptions: () => ({ deadline: Date.now() + 2000 }),
    });
    await eventually(() => client.put('/shop/db/port').value(port).exec()).finally(() => client.close());
  };
  await put(1);
  const env = { ETCD_URL: cluster.members.map(({ url }) => url).join() };
  const child = spawn(process.execPath, ['main.js'], {
    cwd: project({ 'conf/db.yaml': 'port: 0', 'main.js': PROGRAM }),
    env,
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const lines = [];
  createInterface({ input: child.stdout }).on('line', (line) => lines.push(line));
  await eventually(() => expect(lines).toEqual(['1']));
  const follows = async (...ports) => {
    for (const port of ports) {
      await put(port);
      await eventually(() => expect(lines).toContain(String(port)));
    }
  };
  return { cluster, follows, startWatch: () => child.stdin.write('\n') };
}

const SLOW = { timeout: 180_000 };

it.each([
  ['is cut off from its peers', (cluster) => cluster.cutOff(0)],
  ['freezes', (cluster) => cluster.members[0].freeze()],
])('follows on when its member %s', SLOW, async (_, fail) => {
  const { cluster, follows, startWatch } = await following();
  startWatch();
  await follows(2, 3, 4);
  fail(cluster);
  await follows(5, 6, 7);
});

it('tries again a watch that was opened on a frozen member', SLOW, async () => {
  const { cluster, follows, startWatch } = await following();
  cluster.members[0].freeze();
  startWatch();
  await follows(2, 3, 4);
});
