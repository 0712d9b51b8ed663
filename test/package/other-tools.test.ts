// yamlfold beside the tools that a project already has.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { shell } from '../support/cli.js';
import { problemsOf, programOf } from '../support/compile.js';
import { failure, jail } from '../support/jail.js';
import { languageServer } from '../support/language-server.js';
import { ROOT } from '../support/process.js';
import { project } from '../support/project.js';

it("loads a --config module that imports through tsconfig's paths", () => {
  const { yamlfold } = shell({
    'tsconfig.json': '{"compilerOptions": {"baseUrl": ".", "paths": {"@/*": ["src/*"]}}}',
    'conf/db.yaml': 'a: 1',
    'src/dir.ts': "export const dir: string = 'conf';",
    'src/config.ts':
      "import { createConfig } from 'yamlfold'; import { dir } from '@/dir'; export default createConfig(dir);",
  });
  expect(yamlfold('get db.a --config src/config.ts').stdout).toBe('1\n');
});

it('generates a schema under which an editor flags nothing that loads', async () => {
  const { dir, yamlfold } = shell({
    'conf/db.yaml': 'h: [a, b]',
    'config.js': `import { createConfig } from 'yamlfold'; import { z } from 'zod';
      const fields = { v: z.string(), b: z.boolean(), e: z.enum(['1.0']), n: z.number(), h: z.array(z.string()).min(2) };
      export default createConfig('conf', { schemas: { db: z.object(fields).partial() } });`,
  });
  yamlfold('schema --config config.js --out .');
  const [settings] = /\{\s*"yaml\.customTags"[^}]*\}/.exec(
    readFileSync(join(ROOT, 'docs/reference/command-line.md'), 'utf8'),
  );
  const server = await languageServer(dir, { customTags: JSON.parse(settings)['yaml.customTags'] });
  const problems = (text) => server.problems(`# yaml-language-server: $schema=./db.schema.json\n${text}\n`);
  for (const text of ['v: 1.10', 'b: yes', 'e: 1.0', 'h: !append [c]', 'h: !override [c, d]'])
    expect(await problems(text), text).toEqual([]);
  for (const text of ['n: x', 'b: maybe', 'e: 2', 'v: [x]']) expect(await problems(text), text).not.toEqual([]);
});

it('points a spy to override', () => {
  const { config } = jail({ 'db.yaml': 'a: 1' });
  expect(failure(() => vi.spyOn(config, 'get')).message).toMatch(/use override\(config/);
});

it('exports the types that a declaration file needs', () => {
  const code = `import * as y from 'yamlfold'; import { z } from 'zod';
    export const config = y.createConfig('conf', { schemas: { db: z.object({ a: z.object({ b: z.number() }) }) } });
    export const { db, runtime, get } = config;
    export const made = [y.watch(config), y.explain(config), y.reload(config), y.snapshot(config), y.merge({ a: 1 })] as const;
    export const issues = new y.ConfigError('READ', []).issues;
    export const wrap = <T>(each: y.AnyConfig<T>) => y.watch(each);
    export const { edit, save, dump, override, createConfig } = y;`;
  const dir = project({ 'main.ts': code });
  expect(problemsOf(programOf([join(dir, 'main.ts')], { declaration: true }))).toEqual([]);
});

it('does not echo a value that starts with a dash', () => {
  const { status, stderr } = shell({ 'conf/db.yaml': 'password: a' }).yamlfold('set db.password -Xy9');
  expect([status, stderr.includes('Xy9'), stderr.includes('put --')]).toEqual([2, false, true]);
});

it('redacts the paths of --secret', () => {
  const { yamlfold } = shell({ 'conf/db.yaml': 'a: {x: 1, y: 2}' });
  expect(JSON.parse(yamlfold('print db --format json --secret db.*.x').stdout)).toEqual({
    a: { x: '[redacted]', y: 2 },
  });
});
