// An HTTP service whose feature flag and rate limit change while it runs.
// Start it with `npx jiti examples/service.ts [dir]`, then edit service.yaml in that directory.
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { createConfig, watch } from 'yamlfold';
import { z } from 'zod';

const service = z.object({
  features: z.object({ newCheckout: z.boolean() }),
  rateLimit: z.object({ perSecond: z.number().int().positive() }),
});
const config = createConfig(process.argv[2] ?? new URL('conf', import.meta.url), { schemas: { service } });

const watcher = await watch(config, {
  onChange: (changes) => console.log(`changed: ${changes.map(({ path }) => path).join(', ')}`),
  onError: (error) => console.log(`keeping the last good config: ${error.message}`),
});

let used = 0;
setInterval(() => (used = 0), 1000).unref();
watcher.subscribe('service.rateLimit', () => (used = 0));

const server = createServer((_, response) => {
  // A reload happens between turns of the event loop, so reads with no await between them see one version.
  const { features, rateLimit } = config.service;
  response.writeHead(++used > rateLimit.perSecond ? 429 : 200, { 'content-type': 'application/json' });
  response.end(JSON.stringify({ checkout: features.newCheckout ? 'new' : 'classic', perSecond: rateLimit.perSecond }));
});
server.listen(Number(process.env.PORT ?? 0), '127.0.0.1', () =>
  console.log(`http://127.0.0.1:${(server.address() as AddressInfo).port}`),
);
