// One instance of a fleet. `a` and `b` are always written in one transaction, so they must always be equal.
import { createServer } from 'node:http';
import { Etcd3 } from 'etcd3';
import { createConfig, fetchSources, watch } from 'yamlfold';
import { etcd } from 'yamlfold/etcd';
import { z } from 'zod';

const schemas = { left: z.object({ a: z.number() }), right: z.object({ b: z.number() }) };
const config = createConfig([], {
  schemas,
  sources: [etcd(new Etcd3({ hosts: process.argv[2] }), { prefix: '/fleet/' })],
});
await fetchSources(config);
const errors = new Set();
await watch(config, { onError: (error) => errors.add(error.code) });

const server = createServer((_, response) =>
  response.end(JSON.stringify({ a: config.left.a, b: config.right.b, errors: [...errors] })),
);
server.listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`));
