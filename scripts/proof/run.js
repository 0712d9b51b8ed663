// Installs the package as a user would, and runs it wherever users do.
import { cpSync, lstatSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { newKey, sopsFile } from '../../examples/sops-file.js';
import { outputOf, pack, project, root, run } from '../projects.js';
import { BUNDLER_PACKAGES, BUNDLERS } from './bundlers.js';
import { codeFilesOn } from './code-files.js';
import { asCommonJs, files, printed } from './example.js';
import features from './features.cjs';
import { hostChecks } from './hosts.js';
import { askNext, nextProject } from './next.js';
import { shimChecks } from './shim.js';
import { RUNNER_FILES, RUNNER_PACKAGES, runnerChecks } from './test-runners.js';
import { SCENARIO_FILES, verdictOfOutput, WITH_DISK } from './verdict.js';
import { windowsChecks } from './windows.js';

const RUNTIMES = [
  ['node@20.19.0', 'node'],
  ['node@22', 'node'],
  ['node@24', 'node'],
  ['bun@1', 'bun'],
  ['deno@2', 'deno', 'run', '--allow-all', '--cached-only'],
];

const TYPED = `import { createConfig } from 'yamlfold';
  export * from 'yamlfold/etcd';
  export * from 'yamlfold/node-config';
  export * from 'yamlfold/sops';
  export * from 'yamlfold/zod';
  const config = createConfig<{ db: { port: number } }>('conf');
  export const port: number = config.get('db.port');
  // @ts-expect-error A path keeps its type.
  export const text: string = config.get('db.port');`;

const { key, recipient } = await newKey();
const INTEGRATIONS = `import { createConfig } from 'yamlfold';
  import { etcd } from 'yamlfold/etcd';
  import { asNodeConfig, fromNodeConfig } from 'yamlfold/node-config';
  import { sops } from 'yamlfold/sops';
  import { duration } from 'yamlfold/zod';
  const { vault } = createConfig('conf/sealed', { decrypt: sops({ keys: ['${key}'] }) });
  const legacy = asNodeConfig(fromNodeConfig({ dir: 'conf/legacy' }));
  console.log([vault.word, legacy.get('port'), legacy.get('code'), duration().parse('1s'), typeof etcd].join());`;

const programs = {
  ...files,
  'conf/sealed/vault.sops.yaml': await sopsFile({ word: 'opened' }, [recipient]),
  'conf/legacy/default.json': '{ port: 80 } // JSON5',
  'conf/legacy/default.cjs': 'module.exports = { code: "ran" };',
  ...SCENARIO_FILES,
  ...RUNNER_FILES,
  'scenario.mjs': `import * as yamlfold from 'yamlfold'; import { z } from 'zod'; import scenario from './scenario.cjs';
    scenario(yamlfold, z, { location: 'scenario' }).then((answer) => console.log('answer: ' + answer));`,
  'one-mark.mjs': `import { createConfig, validate } from 'yamlfold'; import { z } from 'zod';
    const config = createConfig('marked.yaml', { schema: z.object({ port: z.number().meta({ env: 'PORT' }), n: z.number() }) });
    validate(config);
    console.log(config.port);`,
  'edit.mjs': `import { createConfig, edit } from 'yamlfold';
    const config = createConfig('marked.yaml');
    edit(config, 'n', (file) => file.set('', 2));
    console.log(config.n);`,
  'marked.yaml': 'n: 1',
  'more.mjs': INTEGRATIONS,
  'more.cjs': asCommonJs(INTEGRATIONS),
  'code/default.ts': 'enum Level { Low = 1 }\nexport default { a: Level.Low };',
  'code/development.ts': 'export default { b: 2 as number };',
  'code/local.mjs': 'export default { c: 3 };',
  'code.cjs': "console.log(Object.values(require('yamlfold/node-config').fromNodeConfig({ dir: 'code' })).join());",
  'typed.mts': TYPED,
  'typed.cts': TYPED,
  'features.cjs': readFileSync(new URL('features.cjs', import.meta.url)),
  'all.mjs': `import * as yamlfold from 'yamlfold'; import fs from 'node:fs'; import features from './features.cjs';
    features(yamlfold, fs).then(console.log);`,
  'all.cjs': `require('./features.cjs')(require('yamlfold'), require('node:fs')).then(console.log);`,
  'config.test.js': `const features = require('./features.cjs');
    test('every part', async () => expect(await features(require('yamlfold'), require('node:fs'))).toBe(features.expected));
    test('a section is plain data', () => {
      const { mysql } = require('yamlfold').createConfig('conf');
      expect(mysql).toStrictEqual({ host: 'db.internal', user: { name: 'app', pass: 'laptop-only' } });
    });`,
};
const expectedOf = (program) =>
  ({ main: printed, all: `${features.expected}\n`, more: 'opened,80,ran,1000,function\n' })[program.split('.')[0]];

async function check(title, action, expected) {
  try {
    const actual = await action();
    if (actual !== expected) throw new Error(`printed ${JSON.stringify(actual)}`);
    console.log(`ok      ${title}`);
  } catch (error) {
    console.log(`FAILED  ${title}: ${error.message}${error.stdout ?? ''}`);
    process.exitCode = 1;
  }
}

const tarball = pack();
const tools = ['zod@4', ...RUNNER_PACKAGES, 'typescript@5.4', '@types/node@20', ...BUNDLER_PACKAGES];
const packed = project('packed', programs, [tarball, ...tools]);
await check('the command line', () => run(packed, 'npx', 'yamlfold', 'get', 'mysql.user.pass'), 'laptop-only\n');
await check('jest, with its defaults', () => run(packed, 'npx', 'jest', 'config.test'), '');
for (const each of runnerChecks(packed)) await check(...each);

const besideTsNode = codeFilesOn(tarball);
for (const [name, bin, ...flags] of RUNTIMES) {
  const runtime = join(project(name, {}, [name]), 'node_modules/.bin', bin);
  const title = `${bin} ${/\d[\d.]+/.exec(run(packed, runtime, '--version'))}`;
  await check(`${title}, code files`, () => run(packed, runtime, ...flags, 'code.cjs'), '1,2,3\n');
  await check(
    `${title}, the scenario`,
    () => verdictOfOutput(outputOf(packed, runtime, ...flags, 'scenario.mjs')),
    WITH_DISK,
  );
  if (bin === 'deno') {
    const allowing = (...words) =>
      run(packed, 'env', 'PORT=80', runtime, 'run', '--cached-only', '--allow-read', ...words);
    await check(
      `${title}, with one variable allowed`,
      () => allowing('--allow-env=PORT,PORT_FILE', 'one-mark.mjs'),
      '80\n',
    );
    await check(`${title}, with only the disk allowed`, () => allowing('--allow-write', 'edit.mjs'), '2\n');
  }
  if (bin === 'node') await check(`${title}, code files as under ts-node`, ...besideTsNode(runtime));
  for (const program of ['main.mjs', 'main.cjs', 'all.mjs', 'all.cjs', 'more.mjs', 'more.cjs']) {
    await check(`${title}, ${program}`, () => run(packed, runtime, ...flags, program), expectedOf(program));
  }
}

for (const [index, [title, bundle, only]] of BUNDLERS.entries()) {
  for (const program of only ? [only] : ['main.mjs', 'all.mjs', 'more.mjs']) {
    // No node_modules lies beside the bundle, or above it.
    const alone = project(`alone-${index}-${program}`, {});
    cpSync(join(packed, 'conf'), join(alone, 'conf'), { recursive: true });
    const bundled = () => run(alone, process.execPath, bundle(packed, program, join(alone, 'out')));
    await check(`${title}, ${program}`, bundled, expectedOf(program));
  }
  if (only) continue;
  const alone = project(`alone-${index}-scenario`, SCENARIO_FILES);
  const bundled = () => outputOf(alone, process.execPath, bundle(packed, 'scenario.mjs', join(alone, 'out')));
  await check(`${title}, the scenario`, () => verdictOfOutput(bundled()), WITH_DISK);
}

for (const each of shimChecks(tarball)) await check(...each);

for (const each of hostChecks(tarball)) await check(...each);

for (const each of windowsChecks(tarball)) await check(...each);

const next = nextProject(tarball);
for (const flag of ['--turbopack', '--webpack'])
  await check(`Next standalone, ${flag}`, () => askNext(next, flag), 'Shop Edited, local file: false');

const TSC = ['tsc', '--strict', '--noEmit', '--module', 'nodenext', '--target', 'es2022', 'typed.mts', 'typed.cts'];
await check('the declarations, with TypeScript 5.4', () => run(packed, 'npx', ...TSC), '');

const bare = join(project('bare', {}, [tarball]), 'node_modules');
const sizes = readdirSync(bare, { recursive: true }).map((name) => lstatSync(join(bare, name)));
const kilobytes = Math.round(sizes.reduce((sum, stats) => sum + (stats.isFile() ? stats.size : 0), 0) / 1000);
await check(`a production install of ${kilobytes} kB, which may be 5,500`, () => kilobytes <= 5500, true);

const cloned = project('cloned', files, [`git+${pathToFileURL(root)}`, 'zod@4']);
await check('from a git URL', () => run(cloned, process.execPath, 'main.mjs'), printed);
