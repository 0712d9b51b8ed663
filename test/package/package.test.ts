import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import * as yamlfold from 'yamlfold';
import { tempDir } from '../support/jail.js';
import { node, output, ROOT, run, script } from '../support/process.js';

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
    'validateOrExit',
    'watch',
    'withOverrides',
  ]);
});

/** The files of dist/, and the packages, that some code has loaded. It has `yamlfold` and `dir` in scope. */
function loadedBy(code, dir, env = {}) {
  const program = `const [yamlfold, dir] = [require('yamlfold'), process.argv[1]];
    const { createConfig, validate } = yamlfold;
    ${code};
    const nameOf = (file) => /^.*node_modules.([\\w-]+)/.exec(file)?.[1] ?? require('node:path').basename(file, '.cjs');
    console.log([...new Set(Object.keys(require.cache).map(nameOf))].sort().join(' '));`;
  return output(process.execPath, ['-e', program, dir], { env }).trim().split(' ');
}
const ALWAYS = ['core', 'deepmerge', 'index', 'on-demand'];

it('loads no feature for a plain read, nor yaml, zod or chokidar, and not even a parser with a warm cache', () => {
  const dir = tempDir({ 'db.yaml': 'a: 1', 'db.local.yaml': 'a: 2' });
  const read = (options) => loadedBy(`if (createConfig(dir, ${options}).db.a !== 2) process.exit(1)`, dir);
  const withParser = [...ALWAYS, 'formats-yaml-parser'].sort();
  const off = '{ interpolate: false, inherit: false, include: false, sources: [] }';
  const cached = `{ cache: dir + '/.cache' }`;
  expect(['{}', off, cached, cached].map(read)).toEqual([withParser, withParser, withParser, ALWAYS]);
});

it.each([
  [
    "validate(createConfig(dir + '/default.yaml', { env: { prefix: 'APP' } }))",
    'features-variables operations-validate',
  ],
  [
    "process.env.APP_PROT = '1'; validate(createConfig(dir + '/default.yaml', { env: { prefix: 'APP' }, onWarning() {} }))",
    'features-variables features-variables-lint operations-validate',
  ],
  ["createConfig(dir + '/default.yaml', { inherit: true }).port", 'features-inheritance'],
  ["require('yamlfold/node-config').fromNodeConfig({ dir }).get('tls.certificate')", 'node-config'],
])('loads no part that it does not need for %s', (code, parts) => {
  const dir = tempDir({
    'default.yaml':
      'port: 1\ntls:\n  certificate: |\n    -----BEGIN CERTIFICATE-----\n    AAAA\n    -----END CERTIFICATE-----\n',
    'custom-environment-variables.yaml': 'port: { __name: APP_PORT, __format: json }',
  });
  expect(loadedBy(code, dir, { APP_PORT: '2' })).toEqual(
    [...ALWAYS, 'formats-yaml-parser', ...parts.split(' ')].sort(),
  );
});

it('loads neither reports nor adapters for a valid config with a zod schema', () => {
  const dir = tempDir({ 'config.yaml': 'http: { port: 1 }' });
  const code = `const { z } = require('zod');
    const schema = z.object({ http: z.object({ port: z.number().meta({ env: 'PORT' }) }) });
    const config = createConfig(dir + '/config.yaml', { schema });
    validate(config);
    if (config.http.port !== 2) process.exit(1)`;
  const parts = loadedBy(code, dir, { PORT: '2' }).filter((name) => /^(?:features|operations)-/.test(name));
  expect(parts).toEqual(['features-schema', 'features-variables', 'operations-validate']);
});

it("ships none of js-yaml's schemas, which every start would have to build", () => {
  const parser = readFileSync(join(ROOT, 'dist/formats-yaml-parser.cjs'), 'utf8');
  expect([parser.includes('function parseEvents'), parser.includes('CORE_SCHEMA')]).toEqual([true, false]);
});

it.each(['yamlfold', 'yamlfold/node-config', 'yamlfold/sops', 'yamlfold/etcd'])(
  'gives the same instance of %s to import and to require',
  async (name) => {
    expect({ ...(await import(name)) }).toStrictEqual({ ...createRequire(import.meta.url)(name) });
  },
);

it("lets Node's build and that for bundlers work together", () => {
  const code = `import * as bundled from './dist/esm/index.js';
    for (const [maker, user] of [[yamlfold, bundled], [bundled, yamlfold]]) {
      const config = maker.createConfig(process.argv[1]);
      try { user.validate(config) } catch (error) {
        console.log(maker.ConfigError !== user.ConfigError, error instanceof maker.ConfigError, error instanceof user.ConfigError, user.snapshot(config.list));
      }
    }`;
  expect(node(code, [tempDir({ 'list.yaml': '[1]', 'bad.yaml': '[' })])).toBe(
    'true true true [ 1 ]\ntrue true true [ 1 ]',
  );
});

it('has the licence of each library that it inlines', () => {
  const read = (file) => readFileSync(join(ROOT, file), 'utf8');
  const code = readdirSync(join(ROOT, 'dist'), { recursive: true }).filter((file) => /\.c?js$/.test(file));
  const inlined = code.flatMap(
    (file) => read(`dist/${file}`).match(/(?<=\/\/ node_modules\/)(?:@[\w-]+\/)?[\w-]+/g) ?? [],
  );
  // The build removes the comment that names js-yaml, along with its unused code.
  if (read('dist/formats-yaml-parser.cjs').includes('function parseEvents')) inlined.push('js-yaml');
  const licensed = read('THIRD-PARTY-LICENSES.txt').match(/(?<=^== ).*/gm);
  expect([...new Set(inlined)].sort()).toEqual(licensed.sort());
});

it('runs the tour', () => {
  const text = output(process.execPath, ['examples/tour.js']);
  expect(text).toMatch(/mysql\.host +'127\.0\.0\.1'/);
  expect(text).toMatch(/maxSize +9 +SHOP_MYSQL__POOL__MAX_SIZE\n +over +50 +conf[\\/]mysql\.prod\.yaml:\d/);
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
  expect(stderr.replaceAll('\r\n', '\n')).toMatch(/^.*\n.{1,250}\n *\^\n\nConfigError: /);
  expect(
    stderr
      .match(/^ +at .*/gm)
      .slice(0, 5)
      .join(),
  ).toMatch(/\[eval1\]:2:/);
  expect(stderr).not.toMatch(/^ +at (?:\w+\.)?[\w$]{1,2} \(/m);
});
