// Installs the package as a user would, and runs it wherever users do.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { pack, project, root, run } from '../projects.js';
import { commands, files, printed } from './example.js';
import features from './features.cjs';

const RUNTIMES = [
  ['node@20.19.0', 'node'],
  ['node@22', 'node'],
  ['node@24', 'node'],
  ['bun@1', 'bun'],
  ['deno@2', 'deno', 'run', '--allow-all', '--cached-only'],
];

const programs = {
  ...files,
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
const expectedOf = (program) => (program.startsWith('main') ? printed : `${features.expected}\n`);

function check(title, action, expected) {
  try {
    const actual = action();
    if (actual !== expected) throw new Error(`printed ${JSON.stringify(actual)}`);
    console.log(`ok      ${title}`);
  } catch (error) {
    console.log(`FAILED  ${title}: ${error.message}`);
    process.exitCode = 1;
  }
}

const packed = project('packed', programs, [pack(), 'zod@4', 'jest@30']);
for (const [command, expected] of commands) check(command, () => run(packed, 'sh', '-c', command), expected);
check('jest, with its defaults', () => run(packed, 'npx', 'jest'), '');

for (const [name, bin, ...flags] of RUNTIMES) {
  const runtime = join(project(name, {}, [name]), 'node_modules/.bin', bin);
  const title = `${bin} ${/\d[\d.]+/.exec(run(packed, runtime, '--version'))}`;
  for (const program of ['main.mjs', 'main.cjs', 'all.mjs', 'all.cjs']) {
    check(`${title}, ${program}`, () => run(packed, runtime, ...flags, program), expectedOf(program));
  }
}

// With conditions of its own, esbuild takes the ES module and not the entry for bundlers.
const alone = project('alone', {});
cpSync(join(packed, 'conf'), join(alone, 'conf'), { recursive: true });
for (const [format, conditions] of [['esm'], ['cjs'], ['esm', []], ['cjs', []]]) {
  for (const program of ['main.mjs', 'all.mjs']) {
    const outfile = join(alone, `bundle.${format === 'esm' ? 'mjs' : 'cjs'}`);
    const bundled = () => {
      buildSync({
        entryPoints: [join(packed, program)],
        outfile,
        bundle: true,
        platform: 'node',
        format,
        conditions,
        logLevel: 'error',
      });
      return run(alone, process.execPath, outfile);
    };
    check(`esbuild ${format}${conditions ? ', no conditions' : ''}, ${program}`, bundled, expectedOf(program));
  }
}

const cloned = project('cloned', files, [`git+${pathToFileURL(root)}`, 'zod@4']);
check('from a git URL', () => run(cloned, process.execPath, 'main.mjs'), printed);
