// `npm start` tours a copy of fixtures/shop. `npm start -- <path>` lists the sections and problems of a directory or a file.
import { appendFileSync, cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative, resolve } from 'node:path';
import { inspect } from 'node:util';
import { ConfigError, createConfig, explain, fetchSources, flatten } from 'yamlfold';
import { sops } from 'yamlfold/sops';
import { z } from 'zod';
import { App } from './schema-first.js';
import { newKey, sopsFile } from './sops-file.js';

const schemas = {
  mysql: z.object({
    host: z.string(),
    port: z.number().int().default(3306),
    database: z.string(),
    version: z.string(),
    user: z.object({ name: z.string(), pass: z.string() }),
    pool: z.object({ min: z.number(), maxSize: z.number() }),
  }),
};

const step = (title) => console.log(`\n${title}`);
const show = (label, value) => console.log(`  ${label.padEnd(28)} ${inspect(value, { breakLength: 120 })}`);

function report(error) {
  if (!(error instanceof ConfigError)) throw error;
  console.log(`  ${error.code}: ${error.message}`);
}

function tour() {
  const config = createConfig('conf', { schemas });
  const { mysql } = config;

  step('1. Nothing is parsed yet. The first read parses the two mysql files, and no others.');
  show('mysql.version', mysql.version);

  step('2. mysql.local.yaml wins over mysql.yaml, key by key.');
  show('mysql.host', mysql.host);
  show('mysql.user.name', mysql.user.name);

  step('3. A runtime value wins over both.');
  config.runtime.mysql.pool.maxSize = 1;
  show('mysql.pool', mysql.pool);

  step('4. After an edit, clear() forgets that one section. The runtime value stays.');
  appendFileSync('conf/mysql.local.yaml', 'database: shop_dev\n');
  show('mysql.database before clear', mysql.database);
  mysql.clear();
  show('mysql.database after clear', mysql.database);
  show('mysql.pool.maxSize', mysql.pool.maxSize);

  step('5. A wrong value is an error with its file, line and key.');
  appendFileSync('conf/mysql.local.yaml', 'port: default\n');
  mysql.clear();
  try {
    show('mysql.port', mysql.port);
  } catch (error) {
    report(error);
  }
}

function deployment() {
  step('6. A deployment switches on a profile and the environment. Text takes the type of the key that it sets.');
  const source = { SHOP_MYSQL__POOL__MAX_SIZE: '9', SHOP_MYSQL__USER__PASS: 'from-the-vault' };
  const config = createConfig('conf', { schemas, profile: 'prod', local: false, env: { prefix: 'SHOP', source } });
  show('mysql.host', config.mysql.host);
  show('mysql.pool.maxSize', config.mysql.pool.maxSize);

  step('7. explain() says where a value came from and what it won over. It does not show secrets.');
  const place = ({ name, file, line }) => name ?? `${relative('.', file)}:${line}`;
  for (const winner of [...explain(config, 'mysql.pool.maxSize'), ...explain(config, 'mysql.user.pass')]) {
    for (const each of [winner, ...winner.shadowed]) {
      console.log(`  ${(each.path ?? '  over').padEnd(28)} ${String(each.value).padEnd(12)} ${place(each.origin)}`);
    }
  }
}

async function fleet() {
  step(
    '8. A file that SOPS encrypted lies over mysql.yaml, and is decrypted when it is read. The key is made for this tour.',
  );
  const { key, recipient } = await newKey();
  writeFileSync('conf/mysql.sops.yaml', await sopsFile({ user: { pass: 'kept-in-git' } }, [recipient]));
  const flags = { 'mysql.pool.maxSize': '30' };
  const source = { name: 'flags', fetch: async () => ({ values: flags }) };
  const config = createConfig('conf', { schemas, local: false, decrypt: sops({ keys: [key] }), sources: [source] });
  await fetchSources(config);
  show('mysql.user.pass', config.mysql.user.pass);

  step('9. A source is any function that fetches values. Reads stay synchronous.');
  show('mysql.pool.maxSize', config.mysql.pool.maxSize);
  flags['mysql.pool.maxSize'] = '40';
  show('after the next fetch', (await fetchSources(config))[0]);
}

function schemaFirst() {
  step('10. A schema alone is a config too. A missing key says which variable to set.');
  const over = (source) => createConfig([], { schema: App, env: { source } });
  try {
    show('port', over({}).port);
  } catch (error) {
    report(error);
  }

  step('11. Durations and sizes are written with units. examples/schema-first.md is what `yamlfold docs` makes of it.');
  const config = over({ PAYMENTS_KEY: 'from-the-vault', PAYMENTS_TIMEOUT: '1m30s' });
  show('payments', config.payments);
  show('uploads.maxSize', config.uploads.maxSize);
}

function survey(location) {
  const config = createConfig(location);
  const names = Object.keys(config);
  let broken = 0;
  for (const name of names) {
    try {
      console.log(`${name}: ${flatten(config[name]).length} values`);
    } catch (error) {
      broken++;
      console.log(`${name}: does not load`);
      report(error);
    }
  }
  console.log(`\n${names.length} sections, ${broken} with problems`);
  if (broken > 0) process.exitCode = 1;
}

if (process.argv[2]) {
  try {
    // npm runs a script in the package's folder, and keeps the user's own in INIT_CWD.
    survey(resolve(process.env.INIT_CWD ?? '.', process.argv[2]));
  } catch (error) {
    report(error);
    process.exitCode = 1;
  }
} else {
  const scratch = mkdtempSync(join(tmpdir(), 'yamlfold-tour-'));
  try {
    cpSync(new URL('../fixtures/shop', import.meta.url), join(scratch, 'conf'), { recursive: true });
    process.chdir(scratch);
    tour();
    deployment();
    await fleet();
    schemaFirst();
  } finally {
    process.chdir(tmpdir());
    rmSync(scratch, { recursive: true });
  }
}
