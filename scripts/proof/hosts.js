// One config module on hosts that have no directory beside the program, or no Node. All of it stays on 127.0.0.1.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { finished } from 'node:stream/promises';
import { setTimeout } from 'node:timers/promises';
import { buildSync } from 'esbuild';
import { outputOf, project, run } from '../projects.js';
import { RECIPES } from '../recipes.js';
import { withNextServer } from './next.js';
import { SCENARIO_FILES, verdictOf, verdictOfOutput, WITH_DISK, WITHOUT_DISK } from './verdict.js';

const VARIABLES = { APP_DB_POOL_MAX: '9', APP_DB_PASS: 'hunter2' };

const REPORT = `import { createConfig, edit, explain, override, redacted, validate, watch, withOverrides } from 'yamlfold';
  import { duration } from 'yamlfold/zod';
  import { z } from 'zod';
  const pool = z.object({ max: z.number(), idle: duration() });
  const schema = z.object({ db: z.object({ host: z.string(), url: z.string(), pass: z.string(), logo: z.any(), pool }) });

  export function report(source, location = 'conf', embedded = undefined) {
    const env = { prefix: 'APP', separator: '_', files: '.env', source };
    const over = (profile) => createConfig(location, { embedded, profile, schema, env, include: true, interpolate: true });
    const config = over('prod');
    validate(config);
    const { logo, ...values } = config.db;
    const undo = override(config, { db: { host: 'other' } });
    const lines = [JSON.stringify(values), [...logo], config.db.url, withOverrides(config, { db: { host: 'third' } }, () => config.db.url)];
    undo();
    lines.push(redacted(config, 'db.pass'), explain(config, 'db.pool.idle')[0].origin.column);
    try {
      validate(over('wrong'));
    } catch (error) {
      lines.push(error.message.slice(error.message.indexOf('conf/')));
    }
    return lines.join('; ');
  }

  export function above() {
    const embedded = { '../../conf/a.yaml': 'x: 1', 'conf/a.yaml': 'y: 2' };
    return JSON.stringify(createConfig(['../../conf', 'conf'], { embedded }).a);
  }

  export async function refusals(embedded) {
    const config = createConfig('conf', { embedded, include: true });
    const tries = [() => edit(config, 'db', () => {}), () => watch(config), () => createConfig('other')];
    const errors = await Promise.all(tries.map((each) => Promise.resolve().then(each).then(() => ({}), (error) => error)));
    return errors.map(({ code, message }) => code + (/no disk|embedded|in a Worker|no such directory/.test(message) ? '' : ' ' + message)).join();
  }`;
const SCENARIO =
  "import * as yamlfold from 'yamlfold'; import { z } from 'zod'; import scenario from './scenario.cjs';";
const USING = `${SCENARIO} import { above, refusals, report } from './report.js'; import embedded from './conf-files.js';`;
const RUN_EMBEDDED = "scenario(yamlfold, z, { location: 'scenario', embedded })";
const answerOf = (source) =>
  `[report(${source}, 'conf', embedded), await refusals(embedded), above(), await ${RUN_EMBEDDED}].join('|')`;

const FILES = {
  'package.json': '{ "type": "module" }',
  'conf/db.yaml': 'host: localhost\nurl: db://${db.host}\nlogo: !!binary aGk=\npool: !include parts/pool.yaml\n',
  'conf/db.prod.yaml': 'host: db.internal\n',
  'conf/db.wrong.yaml': '# A typo.\npool:\n  idle: soon\n',
  'conf/parts/pool.yaml': 'max: 1\nidle:   30s\n',
  ...SCENARIO_FILES,
  'public.js': RECIPES['public.js'],
  'public-conf/site.yaml': 'title: Laptop',
  'public-conf/site.production.yaml': 'title: Shop',
  'report.js': REPORT,
  'scenario-on-disk.js': `${SCENARIO} scenario(yamlfold, z, { location: process.argv.at(-1) }).then((answer) => console.log('answer: ' + answer));`,
  'disk.js': `import { report } from './report.js'; console.log(report(${JSON.stringify(VARIABLES)}));`,
  'one-file.js': `${USING} console.log(report(${JSON.stringify(VARIABLES)}, 'conf', embedded));`,
  'assets.js': `import { report } from './report.js';
    ${['db', 'db.prod', 'db.wrong', 'parts/pool'].map((name) => `import './conf/${name}.yaml' with { type: 'file' };`).join('\n')}
    console.log(report(${JSON.stringify(VARIABLES)}, import.meta.dirname + '/conf'));`,
  'worker.js': `${USING} export default { async fetch(request, env) { return new Response(${answerOf('env')}); } };`,
  'bare-worker.js': `import { createConfig } from 'yamlfold'; import embedded from './conf-files.js';
    export default { fetch: () => new Response(createConfig('conf', { embedded }).db.host) };`,
  'index.html': '<body><script type="module" src="/page.js"></script></body>',
  // A browser's console has no hook for redaction, so this sees only which calls were made.
  'page.js': `${USING} const printed = [];
    for (const name of ['log', 'warn']) console[name] = (...values) => printed.push(values.map(String).join(' '));
    (async () => ${answerOf(JSON.stringify(VARIABLES))})().catch(String).then((answer) => fetch('/answer', { method: 'POST', body: JSON.stringify([answer, printed.join()]) }));`,
  'middleware.js': `${USING} export async function middleware() { return new Response(${answerOf(JSON.stringify(VARIABLES))}); }`,
  'app/route.js': "export const GET = () => new Response('past the middleware');",
  'next.config.mjs': "export default { output: 'standalone' };",
};

/** With the conditions that Wrangler uses. */
function bundleWorker(dir, entry) {
  const outfile = join(dir, 'out', entry);
  const conditions = ['workerd', 'worker', 'browser'];
  buildSync({
    entryPoints: [join(dir, entry)],
    outfile,
    bundle: true,
    format: 'esm',
    minify: true,
    conditions,
    external: ['cloudflare:*'],
    logLevel: 'error',
  });
  return outfile;
}

async function askWorkerd(dir, entry, options) {
  const { Miniflare } = createRequire(join(dir, 'package.json'))('miniflare');
  const script = readFileSync(bundleWorker(dir, entry), 'utf8');
  let [output, streams] = ['', []];
  const worker = new Miniflare({
    modules: [{ type: 'ESModule', path: 'worker.js', contents: script }],
    cf: false,
    host: '127.0.0.1',
    bindings: VARIABLES,
    kvNamespaces: ['APP_DB_HOST'],
    handleRuntimeStdio: (...both) =>
      (streams = both).forEach((stream) => stream.on('data', (text) => (output += text))),
    ...options,
  });
  let answer;
  try {
    answer = await (await worker.dispatchFetch('http://127.0.0.1/')).text();
  } finally {
    await worker.dispose();
  }
  // Miniflare may never end these streams, so what is on its way gets a moment to arrive.
  await Promise.race([Promise.allSettled(streams.map((stream) => finished(stream))), setTimeout(1000)]);
  return [answer, output];
}

async function askChromium(dir) {
  run(dir, 'npx', 'vite', 'build', '--outDir', 'site');
  const server = createServer(async (request, response) => {
    if (request.url === '/answer') server.emit('answer', Buffer.concat(await request.toArray()).toString());
    const isScript = request.url.startsWith('/assets/');
    response.setHeader('content-type', isScript ? 'text/javascript' : 'text/html');
    response.end(readFileSync(join(dir, 'site', isScript ? request.url : 'index.html')));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const quiet = ['background-networking', 'component-update', 'sync', 'gpu', 'quic'].map((name) => `--disable-${name}`);
  const flags = [
    '--headless',
    '--no-first-run',
    ...quiet,
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    `--user-data-dir=${project('chromium', {})}`,
  ];
  if (process.getuid?.() === 0) flags.push('--no-sandbox');
  const browser = spawn('chromium', [...flags, `http://127.0.0.1:${server.address().port}/`], {
    stdio: 'ignore',
    detached: true,
  });
  browser.once('error', (error) => server.emit('error', error));
  try {
    return JSON.parse((await once(server, 'answer', { signal: AbortSignal.timeout(60_000) }))[0]);
  } finally {
    if (browser.pid) process.kill(-browser.pid, 'SIGKILL');
    server.close();
    server.closeAllConnections();
  }
}

/** Each check, with what it must give: what Node gives from the disk. */
export function hostChecks(tarball) {
  const tools = ['zod@4', 'miniflare@4.20260426.0', 'vite@7', 'bun@1', 'next@16', 'react@19', 'react-dom@19'];
  const recipes = { 'recipe-worker.js': RECIPES['worker.js'], 'recipe-source.js': RECIPES['worker-with-source.js'] };
  const source = "export const source = { name: 'store', fetch: async () => ({ values: { 'db.host': 'fetched' } }) };";
  const dir = project('hosts', { ...FILES, ...recipes, 'source.js': source }, [tarball, ...tools]);
  const onDisk = run(dir, process.execPath, 'disk.js').trim();
  if (!/"max":9.*conf\/db.wrong.yaml:3:9/.test(onDisk)) throw new Error(`Node itself gave ${onDisk}`);
  run(dir, 'npx', 'yamlfold', 'embed', '--dir', 'conf', '--dir', 'scenario', '--out', 'conf-files.js');
  const withoutDisk = `${onDisk}|WRITE,USAGE,DIR_NOT_FOUND|{"x":1,"y":2}|${WITHOUT_DISK}`;
  const alone = project('no-config', {});

  const oneFile = () => {
    buildSync({
      entryPoints: [join(dir, 'one-file.js')],
      outfile: join(alone, 'one.cjs'),
      bundle: true,
      platform: 'node',
    });
    return run(alone, process.execPath, 'one.cjs').trim();
  };
  const compiled = (entry) => () => {
    run(
      dir,
      'npx',
      'bun',
      'build',
      '--compile',
      entry,
      '--asset-naming',
      '[dir]/[name].[ext]',
      '--outfile',
      join(alone, 'program'),
    );
    return run(alone, './program').trim();
  };
  const scenarioIn = (build) => () => {
    const [command, ...args] = build();
    return verdictOfOutput(
      outputOf(alone, command, ...args, join(project('scenario-files', SCENARIO_FILES), 'scenario')),
    );
  };
  const asOneFile = () => {
    const outfile = join(alone, 'scenario.cjs');
    buildSync({ entryPoints: [join(dir, 'scenario-on-disk.js')], outfile, bundle: true, platform: 'node' });
    return [process.execPath, outfile];
  };
  const asProgram = () => {
    run(dir, 'npx', 'bun', 'build', '--compile', 'scenario-on-disk.js', '--outfile', join(alone, 'program'));
    return ['./program'];
  };
  const workerd = async (compatibilityDate, ...compatibilityFlags) =>
    verdictOf(...(await askWorkerd(dir, 'worker.js', { compatibilityDate, compatibilityFlags })));
  const recipe = async (entry) =>
    (
      await askWorkerd(dir, entry, {
        compatibilityDate: '2026-04-01',
        bindings: { APP_DB_HOST: 'bound' },
        kvNamespaces: [],
      })
    )[0];
  const viteRecipe = () => {
    run(dir, 'npx', 'vite', 'build', '--ssr', 'public.js', '--outDir', 'built');
    rmSync(join(dir, 'public-conf'), { recursive: true });
    return run(
      dir,
      process.execPath,
      '-e',
      "import('./built/public.js').then(({ config }) => console.log(config.site.title))",
    );
  };
  const kilobytes = Math.round(statSync(bundleWorker(dir, 'bare-worker.js')).size / 1000);
  return [
    ['one esbuild file', oneFile, onDisk],
    ['one esbuild file, the scenario', scenarioIn(asOneFile), WITH_DISK],
    ['bun build --compile, the scenario', scenarioIn(asProgram), WITH_DISK],
    ['bun build --compile, embedded', compiled('one-file.js'), onDisk],
    ['bun build --compile, with assets', compiled('assets.js'), onDisk],
    [`a minified Worker without zod of ${kilobytes} kB, which may be 390`, () => kilobytes <= 390, true],
    ['workerd', () => workerd('2026-04-01'), withoutDisk],
    ['workerd with nodejs_compat of 2024-09-23', () => workerd('2024-09-23', 'nodejs_compat'), withoutDisk],
    ['workerd with nodejs_compat of 2026-04-01', () => workerd('2026-04-01', 'nodejs_compat'), withoutDisk],
    ["the manual's Worker", () => recipe('recipe-worker.js'), 'bound'],
    ["the manual's Worker with a source", () => recipe('recipe-source.js'), 'fetched'],
    ["the manual's recipe for Vite", viteRecipe, 'Shop\n'],
    ['a Vite build in Chromium', async () => verdictOf(...(await askChromium(dir))), withoutDisk],
    ...['--turbopack', '--webpack'].map((flag) => [
      `Next's edge middleware, ${flag}`,
      () => withNextServer(dir, flag, (answer, _, output) => verdictOf(answer, output)),
      withoutDisk,
    ]),
  ];
}
