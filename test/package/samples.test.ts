// Runs the samples of the manual, page by page and in their order, in a project that has the README's files.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { BIN } from '../support/cli.js';
import { transpiled } from '../support/compile.js';
import { write } from '../support/jail.js';
import { PAGES, samplesOf } from '../support/pages.js';
import { ROOT, run } from '../support/process.js';
import { project } from '../support/project.js';

/** These need a server, a bundler or another host. `npm run proof` or the test that is named runs each. */
const RUN_ELSEWHERE = {
  'etcd.ts': 'client.programs.test.ts',
  'public.js': 'proof',
  'worker.js': 'proof',
  'worker-with-source.js': 'proof',
};

const nameOf = (code) => /^(?:#|\/\/) ([\w./-]+)[,\n]/.exec(code)?.[1];
const squeezed = (text) => text.replace(/\s+/g, ' ').trim();
const service = samplesOf('README.md', 'ts').find((code) => nameOf(code) === 'config.ts');
const FILES = {
  ...Object.fromEntries(
    PAGES.flatMap((page) => samplesOf(page, 'yaml', 'toml', 'sh'))
      .filter(nameOf)
      .map((text) => [nameOf(text), text]),
  ),
  'package.json': '{ "type": "module", "yamlfold": { "config": "config.ts" } }',
  'config.ts': service,
  'config.js': transpiled(service),
};

function runCommand(line, cwd) {
  const [variables, words] = line.split('npx yamlfold ');
  const env = Object.fromEntries(
    variables
      .split(' ')
      .filter(Boolean)
      .map((pair) => pair.split('=')),
  );
  return run(process.execPath, [BIN, ...words.split(' ')], { cwd, env });
}

/** The blocks of a page that can be run, each with the output that the page shows for it. */
function runnableIn(page) {
  const text = readFileSync(join(ROOT, page), 'utf8');
  const blocks = [...text.matchAll(/^```(\w+)\n(.*?)^```\n(?:\n[^\n]*prints:\n\n```text\n(.*?)^```)?/gms)];
  // A declaration file has nothing to run.
  return blocks.filter(
    ([, language, code]) =>
      /^(?:[jt]s|sh|console)$/.test(language) && !RUN_ELSEWHERE[nameOf(code)] && !code.includes('export ='),
  );
}

it.for(PAGES.filter((page) => runnableIn(page).length > 0))('runs %s', { timeout: 120_000 }, (page) => {
  const cwd = project(FILES);
  for (const [, language, code, printed] of runnableIn(page)) {
    if (language === 'console') {
      const [, line, shown] = /^\$ (.*?)\n(.*)/s.exec(code);
      const { stdout, stderr } = runCommand(line, cwd);
      expect(squeezed(stdout + stderr)).toBe(squeezed(shown));
    } else if (language === 'sh') {
      for (const line of code.match(/^npx yamlfold .*/gm) ?? [])
        expect([line, runCommand(line, cwd)]).toMatchObject([line, { status: 0 }]);
    } else {
      const file = code.includes('require(') ? 'sample.cjs' : 'sample.js';
      // node-config's replacement is given a directory, in which its schema finds a port.
      write(cwd, { [file]: transpiled(code), 'config/default.yaml': 'db: {port: 1}' });
      const result = run(process.execPath, [file], { cwd, env: {} });
      expect([code, result]).toMatchObject([code, { status: 0 }]);
      if (printed) expect(squeezed(result.stdout)).toBe(squeezed(printed));
    }
  }
});

const inText = (pattern) =>
  PAGES.flatMap((page) => [...readFileSync(join(ROOT, page), 'utf8').matchAll(pattern)].map(([, code]) => code));

it.for([...new Set(inText(/`(npx yamlfold [^`<]+)`/g))])('runs the command %s from a sentence', (line) => {
  expect(runCommand(line, project(FILES))).toMatchObject({ status: 0 });
});

it('runs each whole call in a sentence or a table', () => {
  const calls = inText(/`((?:\.meta|duration|byteSize|createConfig)\([{['][^`]*\))`/g);
  const code = `import { createConfig } from 'yamlfold'; import { byteSize, duration } from 'yamlfold/zod'; import { z } from 'zod';
    ${calls.map((call) => call.replace(/^\./, 'z.string().')).join(';\n')}`;
  const cwd = project({ ...FILES, 'app.config.yaml': 'port: 1', 'calls.js': code });
  expect(calls.length).toBeGreaterThan(4);
  expect(run(process.execPath, ['calls.js'], { cwd, env: {} })).toMatchObject({ status: 0, stderr: '' });
});

it("keeps a developer's own files and variables out of a test, as the manual says", () => {
  const isolated = samplesOf('docs/testing.md', 'ts').find((code) => code.includes('isTest'));
  const code = `${transpiled(isolated)}; console.log(config.port, config.db.host, config.db.password);`;
  const cwd = project({ ...FILES, 'config.local.yaml': 'db: { host: mine }', 'isolated.js': code });
  const read = (NODE_ENV) =>
    run(process.execPath, ['isolated.js'], { cwd, env: { NODE_ENV, STAGE: 'prod', APP_PORT: '1' } }).stdout.trim();
  expect([read('test'), read('development')]).toEqual(['3000 db.internal test', '1 mine laptop-only']);
});

it('stops the service for a misspelt profile, as the manual says', () => {
  const sample = samplesOf('docs/deployment.md', 'ts').find((code) => code.includes('throw warning'));
  const cwd = project({ ...FILES, 'strict.js': transpiled(sample) });
  const start = (STAGE) => run(process.execPath, ['strict.js'], { cwd, env: { STAGE } });
  expect([start('prod'), start('production')]).toMatchObject([
    { status: 0 },
    { status: 1, stderr: expect.stringContaining('did you mean prod?') },
  ]);
});
