import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it, onTestFinished, vi } from 'vitest';
import { reload, validate, watch } from 'yamlfold';
import { asNodeConfig, fromNodeConfig } from 'yamlfold/node-config';
import { shell } from '../../support/cli.js';
import { failure, tempDir, write } from '../../support/jail.js';
import { output, ROOT } from '../../support/process.js';
import { project } from '../../support/project.js';

const over = (files, source = {}) => {
  const root = tempDir(files);
  return { root, config: fromNodeConfig({ dir: join(root, 'config'), env: { source } }) };
};

/** What a CommonJS program prints, in a project of its own. */
const printed = (files, code) =>
  output(
    process.execPath,
    [
      '--no-warnings',
      '-e',
      `const { reload } = require('yamlfold'); const { fromNodeConfig } = require('yamlfold/node-config'); const fs = require('node:fs'); ${code}`,
    ],
    { cwd: project({ 'package.json': '{}', ...files }) },
  ).trim();

it('runs TypeScript as ts-node does', () => {
  const { config, root } = over({
    'config/default.ts': `import path from 'node:path'; import lib from '../lib.cjs'; import data from './data.json'; import { n } from '../app';
      export default { a: path.basename(__dirname), b: lib.b, c: data.c, d: require('./data.json').c as number, n };`,
    'config/data.json': '{"c": 3}',
    'lib.cjs': 'exports.b = 2;',
    'app.ts': 'export const n: number = 5;',
  });
  expect({ ...config }).toEqual({ a: 'config', b: 2, c: 3, d: 3, n: 5 });
  write(root, { 'config/data.json': '{"c": 4}' });
  expect(reload(config).map(({ path }) => path)).toEqual(['c', 'd']);
});

it('gives an ES module the same imports at a reload, and runs none of the application again', () => {
  const text = (
    n,
  ) => `import db from '../lib.cjs'; import compiled from '../compiled.cjs'; import '../app.mjs'; import part from './part.mjs';
    export default { db, compiled: Object.keys(compiled), part, n: ${n} };`;
  const files = {
    'config/default.mjs': text(1),
    'config/part.mjs': 'export default "a";',
    'lib.cjs': 'module.exports = { host: "h" };',
    'compiled.cjs': 'Object.defineProperty(exports, "__esModule", { value: true }); exports.default = {};',
    'app.mjs': 'globalThis.runs = (globalThis.runs ?? 0) + 1;',
  };
  const code = `const config = fromNodeConfig(); ({ ...config });
    const change = (file, text) => (fs.writeFileSync('config/' + file, text), reload(config).map(({ path }) => path).join());
    console.log(change('part.mjs', 'export default "b";'), change('default.mjs', ${JSON.stringify(text(2))}), config.db.host, runs, fromNodeConfig().n);`;
  expect(printed(files, code)).toBe('part n h 1 2');
});

it('shares a file with the program that has required it', () => {
  const code = "const own = require('./config/default.js'); console.log(fromNodeConfig().id === own.id);";
  expect(printed({ 'config/default.js': 'exports.id = Math.random();' }, code)).toBe('true');
});

it.each([
  [{ 'config/default.js': "\nthrow new Error('set API_PORT first');" }, /default\.js:2 /],
  [{ 'config/default.ts': "type A = 1;\n\nthrow new Error('set API_PORT first');" }, /default\.ts:3 /],
  [
    {
      'config/default.js': "require('./parts/a.js');",
      'config/parts/a.js': "\nthrow new Error('set API_PORT first');",
    },
    /parts[\\/]a\.js:2 /,
  ],
])('names the place of a throw, and has it as the cause: %j', (files, place) => {
  const { message, cause } = failure(() => validate(over(files).config));
  expect([message, cause.message]).toEqual([expect.stringMatching(place), 'set API_PORT first']);
});

it('names the line of a mistake in TypeScript', () => {
  expect(failure(() => validate(over({ 'config/default.ts': '\nexport default { a: };' }).config)).message).toMatch(
    /default\.ts:2 +the file threw SyntaxError/,
  );
});

it('watches what a file requires from a subdirectory', async () => {
  const { config, root } = over({
    'config/default.js': "exports.db = require('./parts/db.js');",
    'config/parts/db.js': 'exports.n = 1;',
  });
  expect(config.db.n).toBe(1);
  const watcher = await watch(config);
  onTestFinished(() => watcher.close());
  write(root, { 'config/parts/db.js': 'exports.n = 2;' });
  await vi.waitFor(() => expect(config.db.n).toBe(2), { timeout: 20_000 });
});

it.each(['require', 'await import'])('finds jiti from anywhere, under %s', (load) => {
  const entry = join(ROOT, `dist/node-config.${load === 'require' ? 'cjs' : 'js'}`);
  const code = `console.log((${load}(${JSON.stringify(load === 'require' ? entry : pathToFileURL(entry))})).fromNodeConfig().a)`;
  const flags = load === 'require' ? [] : ['--input-type=module'];
  expect(
    output(process.execPath, [...flags, '-e', code], {
      cwd: tempDir({ 'config/default.ts': 'export default { a: "x" as string };' }),
    }),
  ).toBe('x\n');
});

it('gives the shim an empty config, with a warning, where there is no directory', () => {
  const warnings = [];
  const source = { NODE_CONFIG_DIR: join(tempDir(), 'config') };
  const config = asNodeConfig(fromNodeConfig({ env: { source }, onWarning: ({ message }) => warnings.push(message) }));
  expect([config.has('a'), warnings]).toEqual([
    false,
    [expect.stringMatching(/the config is empty: no such directory/)],
  ]);
});

it("keeps the files' order and an undefined key in the shim's copy", () => {
  const copy = asNodeConfig(
    over({
      'config/default.json': '{"z": 1, "db": {}}',
      'config/local.cjs': 'module.exports = { token: undefined, db: { pass: undefined } };',
    }).config,
  );
  expect([Object.keys(copy), 'pass' in copy.db, copy.has('token')]).toEqual([['z', 'db', 'token'], true, false]);
});

it('has parseString, setModuleDefaults, and the NODE_ENV of version 5', () => {
  const files = { 'config/default.json': '{"mail": {"smtp": {"port": 2}}}', 'config/qa.json': '{}' };
  const config = asNodeConfig(over(files, { NODE_ENV: 'production', NODE_CONFIG_ENV: 'qa' }).config);
  const { util } = config;
  expect([
    util.parseString('a: [1]', 'yaml'),
    util.parseString('{a: 1} // x', 'json'),
    util.getEnv('NODE_ENV'),
  ]).toEqual([{ a: [1] }, { a: 1 }, 'production']);
  expect(failure(() => util.parseString('a = 1', 'toml')).code).toBe('USAGE');
  expect(util.setModuleDefaults('mail', { smtp: { port: 1, host: 'h' } }).get('smtp')).toEqual({ port: 2, host: 'h' });
  util.setModuleDefaults('new.part', { on: true });
  expect([config.get('mail.smtp.host'), config.get('new').get('part.on')]).toEqual(['h', true]);
});

it.each([
  [
    'config.ts',
    "import { createConfig } from 'yamlfold'; import { merge } from 'tools'; export default createConfig([], { defaults: merge({ a: 1 }) });",
  ],
  [
    'config.cjs',
    "Object.defineProperty(exports, '__esModule', { value: true }); exports.default = require('yamlfold').createConfig([], { defaults: { a: 1 } });",
  ],
  [
    'config.mjs',
    "import { createConfig } from 'yamlfold'; export const config = createConfig([], { defaults: { a: await 1 } }); export default { other: 1 };",
  ],
])('loads %s for --config', (name, text) => {
  const { yamlfold, dir } = shell({ [name]: text });
  // Like lodash, it has names that Node cannot find without running it.
  write(dir, {
    'node_modules/tools/index.js': 'const tools = () => {}; tools.merge = (value) => value; module.exports = tools;',
  });
  expect(yamlfold(`get a --config ${name}`)).toMatchObject({ stdout: '1\n', stderr: '' });
});
