// A project that uses node-config, with the manual's shim as it is written.
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { project, run } from '../projects.js';

const page = readFileSync(new URL('../../docs/migrating.md', import.meta.url), 'utf8');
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
// Real node-config would need ts-node to read this.
const SOURCE = {
  ...PROGRAMS,
  'typed.cts': TYPED,
  'config/default.ts': 'export default { db: { port: 5432 as number } };',
};
const PACKAGES = {
  '@feathersjs/configuration': '5',
  '@feathersjs/feathers': '5',
  sinon: '21',
  typescript: '5.4',
  '@types/node': '20',
};

/** Each with its package, its words for a first install, for adding yamlfold, and for an install from the lockfile. */
const MANAGERS = {
  npm: [undefined, 'install', ['install ./yamlfold.tgz', 'dedupe'], 'ci'],
  pnpm: ['pnpm@10', 'install', ['add ./yamlfold.tgz'], 'install --frozen-lockfile'],
  yarn: ['yarn@1', 'install', ['add file:./yamlfold.tgz'], 'install --frozen-lockfile'],
  bun: ['bun@1', 'install', ['add ./yamlfold.tgz'], 'install --frozen-lockfile'],
};

/** Switches a project that has the real node-config installed, and then installs it again in a Dockerfile's order. */
function image(name, tarball) {
  const [tool, install, steps, fromLockfile] = MANAGERS[name];
  const bin = tool ? join(project(`manager-${name}`, {}, [tool]), 'node_modules/.bin', name) : name;
  const before = { name: 'shop', private: true, dependencies: { ...PACKAGES, config: '4' } };
  const dir = project(`shim-${name}`, { 'package.json': JSON.stringify(before) });
  // Only npm reads all of npm's settings.
  const registry = run(dir, 'npm', 'config', 'get', 'registry').trim();
  const cache = name === 'yarn' ? [`YARN_CACHE_FOLDER=${project('yarn-cache', {})}`] : [];
  const manage = (cwd, words) =>
    run(
      cwd,
      'env',
      `npm_config_registry=${registry}`,
      `YARN_REGISTRY=${registry}`,
      'YARN_IGNORE_ENGINES=true',
      ...cache,
      bin,
      ...words.split(' '),
    );
  manage(dir, install);

  const added = JSON.parse(shim['package.json']);
  project(`shim-${name}`, shim);
  writeFileSync(
    join(dir, 'package.json'),
    JSON.stringify({ ...before, ...added, dependencies: { ...PACKAGES, ...added.dependencies } }),
  );
  cpSync(tarball, join(dir, 'yamlfold.tgz'));
  for (const words of steps) manage(dir, words);

  const built = project(`image-${name}`, {});
  for (const file of readdirSync(dir).filter((each) => /^package\.json$|lock|^config-shim$|\.tgz$/.test(each)))
    cpSync(join(dir, file), join(built, file), { recursive: true });
  rmSync(dir, { recursive: true });
  manage(built, fromLockfile);
  return project(`image-${name}`, { ...SOURCE, 'package.json': readFileSync(join(built, 'package.json')) });
}

/** Each check, with what it must print. */
export function shimChecks(tarball) {
  return Object.keys(MANAGERS).flatMap((manager) => {
    let made;
    const dir = () => (made ??= image(manager, tarball));
    const typed = () => {
      run(dir(), 'node_modules/.bin/tsc', '--strict', '--module', 'nodenext', '--target', 'es2022', 'typed.cts');
      return run(dir(), process.execPath, 'typed.cjs');
    };
    return [
      ...Object.keys(PROGRAMS).map((name) => [name, () => run(dir(), process.execPath, name)]),
      ['strict TypeScript', typed],
    ].map(([title, action]) => [`the shim for node-config under ${manager}, ${title}`, action, '5432\n']);
  });
}
