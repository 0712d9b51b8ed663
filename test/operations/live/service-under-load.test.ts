import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect, it, onTestFinished } from 'vitest';
import { tempDir, write } from '../../support/jail.js';
import { ROOT } from '../../support/process.js';

const LIMIT = 1_000_000;
const MOST_REQUESTS = 200_000;
const version = (n) => `features:\n  newCheckout: ${n % 2 === 1}\nrateLimit:\n  perSecond: ${LIMIT + n}\n`;
const broken = (n) => [version(n).replace('perSecond: ', 'perSecond: ['), version(n).replace(/\d+/, 'many'), ''][n % 3];

it('serves whole versions, and no failure, through 200 rewrites', { timeout: 180_000 }, async () => {
  const dir = tempDir({ 'service.yaml': version(0) });
  const child = spawn(process.execPath, ['--import', 'jiti/register', 'examples/service.ts', dir], {
    cwd: ROOT,
    env: { ...process.env, PORT: '0' },
  });
  onTestFinished(() => void child.kill());
  const log = createInterface({ input: child.stdout });
  const [url] = await once(log, 'line');

  const seen = new Set();
  let requests = 0;
  const request = async () => {
    expect(++requests).toBeLessThan(MOST_REQUESTS);
    const response = await fetch(url);
    const { checkout, perSecond } = await response.json();
    expect([response.status, checkout]).toEqual([200, perSecond % 2 === 1 ? 'new' : 'classic']);
    seen.add(perSecond - LIMIT);
  };
  let refusals = 0;
  log.on('line', (line) => (refusals += Number(line.startsWith('keeping'))));

  for (let n = 1; n <= 200; n++) {
    const isBroken = n % 7 === 0;
    const text = isBroken ? broken(n) : version(n);
    write(dir, { [n % 2 ? 'service.yaml' : '.next']: text });
    if (n % 2 === 0) renameSync(join(dir, '.next'), join(dir, 'service.yaml'));
    // Most edits come in bursts. Every fifth is left alone until the service has answered it.
    const refused = refusals;
    do await Promise.all([request(), request()]);
    while (n % 5 === 0 && (isBroken ? refusals === refused : !seen.has(n)));
  }
  expect(seen.size).toBeGreaterThanOrEqual(35);
  expect(refusals).toBeGreaterThanOrEqual(5);
  expect([...seen].filter((n) => n > 0 && n % 7 === 0)).toEqual([]);
});
