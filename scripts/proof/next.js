// Next's standalone output, with the files of the manual's recipe.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { freePort } from '../free-port.js';
import { project } from '../projects.js';
import { RECIPES } from '../recipes.js';
import { nextStandalone } from './bundlers.js';

const files = {
  'conf/site.yaml': 'title: Shop # kept\n',
  'conf/site.local.yaml': 'title: Laptop\n',
  'next.config.mjs': RECIPES['next.config.mjs'],
  'config.js': RECIPES['config.js'],
  'app/route.js': `import { edit } from 'yamlfold';
    import { config } from '../config';
    export const dynamic = 'force-dynamic';
    export function GET() {
      const before = config.site.title;
      edit(config, 'site', (file) => file.set('title', 'Edited'), { to: 'base' });
      return new Response(before + ' ' + config.site.title);
    }`,
};

export const nextProject = (tarball) => project('next', files, [tarball, 'next@16', 'react@19', 'react-dom@19']);

/** What the built server answers, and whether the local file was shipped. */
export function askNext(from, flag) {
  return withNextServer(
    from,
    flag,
    (answer, to) => `${answer}, local file: ${existsSync(join(to, 'conf/site.local.yaml'))}`,
  );
}

/** Builds a project, and gives `use` the answer of its server, the directory that it ran in and all that it printed. */
export async function withNextServer(from, flag, use) {
  const to = project(`standalone-${basename(from)}${flag}`, {});
  nextStandalone(from, to, flag);
  const port = await freePort();
  const env = { ...process.env, PORT: port, HOSTNAME: '127.0.0.1' };
  const server = spawn(process.execPath, ['server.js'], { cwd: to, env, stdio: ['ignore', 'pipe', 'pipe'] });
  let answer;
  let output = '';
  for (const stream of [server.stdout, server.stderr]) stream.on('data', (text) => (output += text));
  const closed = once(server, 'close');
  try {
    await new Promise((resolve, reject) => {
      server.stdout.on('data', (text) => String(text).includes('Ready') && resolve());
      server.once('exit', () => reject(new Error(`the server ended: ${output}`)));
    });
    const response = await fetch(`http://127.0.0.1:${port}/`, { signal: AbortSignal.timeout(30_000) });
    answer = await response.text();
  } finally {
    server.kill('SIGKILL');
  }
  await closed;
  return use(answer, to, output);
}
