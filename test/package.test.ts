import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import * as yamlfold from 'yamlfold';
import { tempDir } from './support/jail.js';
import { node, output, ROOT, run, script } from './support/process.js';

it('exports the public names and no others', () => {
  expect(Object.keys(yamlfold).sort()).toEqual([
    'ConfigError',
    'createConfig',
    'dump',
    'edit',
    'explain',
    'fetchSources',
    'flatten',
    'merge',
    'override',
    'redacted',
    'reload',
    'save',
    'snapshot',
    'unset',
    'validate',
    'watch',
    'withOverrides',
  ]);
});

it('loads only the parser for a plain read, and nothing at all with a warm cache', () => {
  const code = `const loaded = () => Object.keys(require.cache).map((file) => require('node:path').basename(file)).join();
    const { db } = require('yamlfold').createConfig(process.argv[1], { cache: process.argv[1] + '/.cache' });
    console.log(loaded(), db.a, loaded());`;
  const dir = tempDir({ 'db.yaml': 'a: 1', 'db.local.yaml': 'a: 2' });
  expect([1, 2].map(() => output(process.execPath, ['-e', code, dir]))).toEqual([
    'index.cjs 2 index.cjs,parser.cjs\n',
    'index.cjs 2 index.cjs\n',
  ]);
});

it('keeps each integration out of the code that other programs load', () => {
  const holders = (text) =>
    readdirSync(join(ROOT, 'dist'), { recursive: true }).filter(
      (file) =>
        /^(?:index|parts\/)\S*\.c?js$/.test(file) && readFileSync(join(ROOT, 'dist', file), 'utf8').includes(text),
    );
  expect(
    ['age-encryption.org', 'mod_revision', 'NODE_APP_INSTANCE', 'yamlfold.store'].map(
      (text) => holders(text).length > 0,
    ),
  ).toEqual([false, false, false, true]);
});

it('lets the ESM and CommonJS builds work together', () => {
  const code = `import { createRequire } from 'node:module';
    const commonJs = createRequire(process.cwd() + '/')('yamlfold');
    for (const [maker, user] of [[yamlfold, commonJs], [commonJs, yamlfold]]) {
      const config = maker.createConfig(process.argv[1]);
      try { user.validate(config) } catch (error) {
        console.log(maker.ConfigError !== user.ConfigError, error instanceof maker.ConfigError, error instanceof user.ConfigError, user.snapshot(config.list));
      }
    }`;
  expect(node(code, [tempDir({ 'list.yaml': '[1]', 'bad.yaml': '[' })])).toBe(
    'true true true [ 1 ]\ntrue true true [ 1 ]',
  );
});

it('runs the tour', () => {
  const text = output(process.execPath, ['examples/tour.js']);
  expect(text).toMatch(/mysql\.host +'127\.0\.0\.1'/);
  expect(text).toMatch(/maxSize +9 +SHOP_MYSQL__POOL__MAX_SIZE\n +over +50 +conf\/mysql\.prod\.yaml:\d/);
  expect(text).toMatch(/pass +'kept-in-git'[^]*before: 30, after: 40/);
  expect(text).toMatch(/required; set PAYMENTS_KEY[^]*timeout: 90000/);
  expect(text).toMatch(/mysql\.local\.yaml:\d+:\d+ +mysql\.port +expected number/);
});

it.each([
  'config.db.a',
  "config.get('db.b')",
  '({ ...config.db })',
  'yamlfold.validate(config)',
  'yamlfold.snapshot(config)',
  'yamlfold.redacted(config)',
  "yamlfold.edit(config, 'db', () => {}, { to: 'base' })",
  "yamlfold.createConfig('none')",
])("prints an uncaught error of %s with one short line of code, and the caller's line early", (call) => {
  const code = `const config = yamlfold.createConfig(process.argv[1]); ${call}`;
  const { stderr } = run(process.execPath, script(code, tempDir({ 'db.yaml': 'a: [' })));
  expect(stderr).toMatch(/^.*\n.{1,250}\n *\^\n\nConfigError: /);
  expect(
    stderr
      .match(/^ +at .*/gm)
      .slice(0, 5)
      .join(),
  ).toMatch(/\[eval1\]:2:/);
  expect(stderr).not.toMatch(/^ +at (?:\w+\.)?[\w$]{1,2} \(/m);
});

it.each([
  ["yamlfold.validate(createConfig(dir + '/default.yaml', { env: { prefix: 'APP' } }))", 'parser,validate,variables'],
  ["fromNodeConfig({ dir }).get('tls.certificate')", 'parser'],
])('loads no part that it does not need for %s', (call, parts) => {
  const code = `const [yamlfold, dir] = [require('yamlfold'), process.argv[1]];
    const [{ createConfig }, { fromNodeConfig }] = [yamlfold, require('yamlfold/node-config')];
    ${call};
    console.log(Object.keys(require.cache).flatMap((file) => /parts.(\\w+)/.exec(file)?.[1] ?? []).sort().join());`;
  const dir = tempDir({
    'default.yaml':
      'port: 1\ntls:\n  certificate: |\n    -----BEGIN CERTIFICATE-----\n    AAAA\n    -----END CERTIFICATE-----\n',
    'custom-environment-variables.yaml': 'port: { __name: APP_PORT, __format: json }',
  });
  expect(output(process.execPath, ['-e', code, dir], { env: { APP_PORT: '2', NODE_ENV: '' } })).toBe(`${parts}\n`);
});
