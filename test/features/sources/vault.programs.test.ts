// The manual's recipe against a real Vault, which the test starts and stops.
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { expect, it, onTestFinished, vi } from 'vitest';
import { createConfig, explain, fetchSources, watch } from 'yamlfold';
import { z } from 'zod';
import { freePort } from '../../../scripts/free-port.js';
import { recipe } from '../../support/compile.js';
import { tempDir } from '../../support/jail.js';

const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 50 });

it('brings a rotated secret to a watched config', async () => {
  const [address, token] = [`127.0.0.1:${await freePort()}`, 'made-up'];
  const dir = tempDir({ 'vault.mjs': recipe('vault.ts') });
  const flags = ['-dev', '-dev-no-store-token', `-dev-listen-address=${address}`, `-dev-root-token-id=${token}`];
  const server = spawn('vault', ['server', ...flags], { env: { PATH: process.env.PATH, HOME: dir }, stdio: 'ignore' });
  onTestFinished(() => void server.kill('SIGKILL'));
  const store = async (word) => {
    const body = JSON.stringify({ data: { DB_WORD: word } });
    const response = await fetch(`http://${address}/v1/secret/data/shop`, {
      method: 'POST',
      headers: { 'X-Vault-Token': token },
      body,
    });
    expect(response.status).toBe(200);
  };
  await eventually(() => store('first-word'));

  vi.stubEnv('VAULT_ADDR', `http://${address}/`);
  vi.stubEnv('VAULT_TOKEN', token);
  const { vault } = await import(join(dir, 'vault.mjs'));
  const config = createConfig([], {
    schema: z.object({ db: z.object({ word: z.string() }) }),
    env: { prefix: '', separator: '_' },
    sources: [{ ...vault, refresh: 100 }],
  });
  const watcher = await watch(config);
  onTestFinished(() => watcher.close());
  expect(config.db.word).toBe('first-word');
  await store('second-word');
  await eventually(() => expect(config.db.word).toBe('second-word'));
  expect(inspect(config)).toBe("{ db: { word: '[redacted]' } }");
  expect(explain(config, 'db.word')[0].origin).toEqual({ kind: 'source', name: 'vault', variable: 'DB_WORD' });

  await watcher.close();
  vi.stubEnv('VAULT_TOKEN', 'wrong');
  await expect(fetchSources(config)).rejects.toThrow(/vault +the source failed: Error 403/);

  // Vault Agent has written a new token.
  vi.stubEnv('VAULT_TOKEN_FILE', join(tempDir({ token: `${token}\n` }), 'token'));
  expect(await fetchSources(config)).toEqual([]);
});
