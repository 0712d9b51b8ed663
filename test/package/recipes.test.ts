// The manual's recipes, as they are written. Next's needs a long install, so `npm run proof` runs it.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { createPool } from 'mysql2';
import pg from 'pg';
import { describe, expect, it } from 'vitest';
import { snapshot } from 'yamlfold';
import { BUNDLE_COMMAND, DRIVER_ERRORS, EMBED_COMMAND, RECIPES } from '../../scripts/recipes.js';
import { BIN } from '../support/cli.js';
import { recipe, transpiled } from '../support/compile.js';
import { jail, tempDir } from '../support/jail.js';
import { samplesOf } from '../support/pages.js';
import { needsUnix } from '../support/platform.js';
import { output, ROOT, run } from '../support/process.js';
import { project } from '../support/project.js';

const MYSQL = 'host: 127.0.0.1\npassword: hunter2\nssl: {key: k}';

/** Runs `main` in a project where the recipe is `recipe.js`. */
function runWith(name, main, files = {}, env = undefined) {
  const cwd = project({ 'conf/mysql.yaml': MYSQL, 'recipe.js': recipe(name), 'main.js': main, ...files });
  return output(process.execPath, ['main.js'], { cwd, env });
}

it('NestJS', () => {
  const main = `import { NestFactory } from '@nestjs/core';
    import { AppModule, Orders } from './recipe.js';
    const app = await NestFactory.createApplicationContext(AppModule, { logger: false });
    console.log(app.get(Orders).host);
    await app.close();`;
  expect(runWith('app.ts', main)).toBe('127.0.0.1\n');
});

it('a serverless function', () => {
  needsUnix('sh, for the command in the manual');
  const cwd = project({
    'config.yaml': 'db: {host: 127.0.0.1}',
    'config.local.yaml': 'db: {host: laptop}',
    'handler.js': RECIPES['handler.js'],
  });
  output(process.execPath, [BIN, ...EMBED_COMMAND.split(' ').slice(2)], { cwd });
  output('sh', ['-c', BUNDLE_COMMAND.replace('npx esbuild', join(ROOT, 'node_modules/.bin/esbuild'))], { cwd });
  const shipped = tempDir();
  cpSync(join(cwd, 'out'), shipped, { recursive: true });
  const call = `require('${shipped}/handler.cjs').handler().then(({ body }) => console.log(body))`;
  expect(output(process.execPath, ['-e', call], { cwd: tempDir() })).toBe('127.0.0.1\n');
});

// A pool connects only at its first query.
it('database drivers', () => {
  const main = "import { pool } from './recipe.js'; console.log(pool.config.connectionConfig.ssl.key); pool.end();";
  expect(runWith('pool.ts', main)).toBe('k\n');
  const { mysql } = jail({ 'mysql.yaml': MYSQL }).config;
  expect(() => createPool(mysql)).toThrow(DRIVER_ERRORS[0].replace('TypeError: ', ''));
  expect(() => new pg.Pool(mysql)).toThrow(DRIVER_ERRORS[1].replace('TypeError: ', ''));
  expect(new pg.Pool(snapshot(mysql)).options.ssl.key).toBe('k');
});

it("one section for Next's build, with no secret set", () => {
  const main =
    "import { config } from './recipe.js'; console.log(config.site.title); try { config.db.password; } catch ({ code }) { console.log(code); }";
  expect(runWith('sections.js', main, { 'conf/site.yaml': 'title: Shop' })).toBe('Shop\nINVALID\n');
});

it('a JSON logger', () => {
  expect(JSON.parse(runWith('log.ts', "import './recipe.js';")).config).toEqual({
    mysql: { host: '127.0.0.1', password: '[redacted]', ssl: { key: '[redacted]' } },
  });
});

it('a public part for the browser', () => {
  const main = `import { server } from './recipe.js';
    server.listen(0, '127.0.0.1', async () => {
      console.log(await (await fetch('http://127.0.0.1:' + server.address().port)).text());
      server.close();
    });`;
  const browser = 'title: Shop\nmaps: { apiKey: for-everyone }\nslip: ${mysql.password}';
  expect(JSON.parse(runWith('public-config.js', main, { 'conf/browser.yaml': browser }))).toEqual({
    title: 'Shop',
    maps: { apiKey: 'for-everyone' },
    slip: '[redacted]',
  });
});

it('AWS Secrets Manager, with the real SDK and a server of its own', () => {
  const main = `import { once } from 'node:events';
    import { createServer } from 'node:http';
    import { text } from 'node:stream/consumers';
    import { createConfig, fetchSources, redacted } from 'yamlfold';
    const answers = ['{"MYSQL_HOST": "stored"}', 'plain text'];
    const server = createServer(async (request, response) => {
      if (answers.length === 2) console.log(request.headers['x-amz-target'], await text(request));
      response.end(JSON.stringify({ SecretString: answers.shift() }));
    }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    process.env.AWS_ENDPOINT_URL = 'http://127.0.0.1:' + server.address().port;
    const { aws } = await import('./recipe.js');
    const config = createConfig('conf', { sources: [aws], env: { prefix: '', separator: '_' } });
    await fetchSources(config);
    console.log(config.mysql.host, redacted(config, 'mysql.host'));
    await fetchSources(config).catch(({ message }) => console.log(/SECRET_IS_NOT_JSON/.exec(message)[0]));
    server.close();
    server.closeAllConnections();`;
  const env = {
    AWS_REGION: 'eu-west-1',
    AWS_ACCESS_KEY_ID: 'made-up',
    AWS_SECRET_ACCESS_KEY: 'made-up',
    AWS_EC2_METADATA_DISABLED: 'true',
  };
  expect(runWith('aws.ts', main, {}, env)).toBe(
    'secretsmanager.GetSecretValue {"SecretId":"shop"}\nstored [redacted]\nSECRET_IS_NOT_JSON\n',
  );
});

it("keeps running with the manual's handler of SIGHUP, if a file is broken", () => {
  const [handler] = /^process\.on\('SIGHUP'.*/ms.exec(RECIPES['on-signal.ts']);
  const main = `import { writeFileSync } from 'node:fs'; import { createConfig, reload } from 'yamlfold';
    const config = createConfig('config.yaml');
    console.log(config.n);
    ${handler}
    writeFileSync('config.yaml', 'n: [');
    process.emit('SIGHUP');
    console.log(config.n);`;
  const cwd = project({ 'main.js': main, 'config.yaml': 'n: 1' });
  expect(run(process.execPath, ['main.js'], { cwd })).toMatchObject({
    status: 0,
    stdout: '1\n1\n',
    stderr: expect.stringContaining('config.yaml'),
  });
});

it('the page for convict, with no file', () => {
  const code = recipe('from-convict.ts');
  const cwd = project({ 'main.js': code });
  expect([{}, { DB_IDLE: '250' }].map((env) => output(process.execPath, ['main.js'], { cwd, env }))).toEqual([
    '3600000\n',
    '250\n',
  ]);
});

describe("the README's service", () => {
  const files = samplesOf('README.md', 'yaml', 'ts').map((text) => [/^(?:#|\/\/) ([\w.]+)\n/.exec(text)?.[1], text]);
  const service = (more) => project({ ...Object.fromEntries(files.filter(([name]) => name)), ...more });

  it("passes the guide's test without the secret", () => {
    const cwd = service({
      'config.js': transpiled(samplesOf('README.md', 'ts')[1]),
      'main.js': recipe('pool.test.ts'),
    });
    expect(output(process.execPath, ['main.js'], { cwd })).toMatch(/pass 1/);
  });

  it('passes a check in CI, which has no secrets', () => {
    const cwd = service({ 'package.json': '{ "yamlfold": { "config": "config.ts" } }' });
    expect(run(process.execPath, [BIN, 'check'], { cwd }).status).toBe(1);
    expect(run(process.execPath, [BIN, 'check', '--allow-unset'], { cwd }).status).toBe(0);
  });
});
