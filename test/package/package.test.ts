import { expect, it } from 'vitest';
import * as yamlfold from 'yamlfold';
import { tempDir } from '../support/jail.js';
import { node, output, run, script } from '../support/process.js';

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
