// A project that uses node-config, with the manual's shim as it is written.
import { readFileSync } from 'node:fs';
import { project, run } from '../projects.js';

const page = readFileSync(new URL('../../docs/node-config.md', import.meta.url), 'utf8');
const shim = Object.fromEntries(
  [...page.matchAll(/`(\S*package\.json|config-shim\/\S+)`:\n\n```\w+\n(.*?)^```/gms)].map(([, name, text]) => [
    name,
    text,
  ]),
);

const PROGRAMS = {
  'require.cjs': "console.log(require('config').get('db.port'));",
  'import.mjs': "import config from 'config'; console.log(config.db.port);",
  'stub.cjs': `const config = require('config');
    const stub = require('sinon').stub(config, 'get').returns(80);
    const stubbed = config.get('none');
    stub.restore();
    console.log(stubbed + config.get('db.port') - 80);`,
  'feathers.cjs': `const app = require('@feathersjs/feathers').feathers().configure(require('@feathersjs/configuration')());
    console.log(app.get('db').port);`,
};
const TYPED = `import config from 'config';
  const port: number = config.get<number>('db.port');
  console.log(port);`;

/** Each check, with what it must print. Real node-config could read none of these values: the default is TypeScript. */
export function shimChecks(tarball) {
  const files = {
    ...shim,
    ...PROGRAMS,
    'typed.cts': TYPED,
    'config/default.ts': 'export default { db: { port: 1 as number } };',
    'config/development.yaml': 'db: { port: 5432 }',
  };
  const tools = [
    '@feathersjs/configuration@5',
    '@feathersjs/feathers@5',
    'sinon@21',
    'typescript@5.4',
    '@types/config@3',
    '@types/node@20',
  ];
  const dir = project('shim', files, [tarball, ...tools]);
  const typed = () => {
    run(dir, 'npx', 'tsc', '--strict', '--module', 'nodenext', '--target', 'es2022', 'typed.cts');
    return run(dir, process.execPath, 'typed.cjs');
  };
  const afterCleanInstall = () => {
    run(dir, 'npm', 'ci', '--no-audit', '--no-fund');
    return run(dir, process.execPath, 'feathers.cjs');
  };
  return [
    ...Object.keys(PROGRAMS).map((name) => [name, () => run(dir, process.execPath, name)]),
    ['strict TypeScript', typed],
    ['after npm ci', afterCleanInstall],
  ].map(([title, action]) => [`the shim for node-config, ${title}`, action, '5432\n']);
}
