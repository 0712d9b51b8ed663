import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { problemsOf, programOf } from '../support/compile.js';
import { failure, jail, load } from '../support/jail.js';
import { samplesOf } from '../support/pages.js';
import { native } from '../support/platform.js';
import { ROOT } from '../support/process.js';
import { project } from '../support/project.js';

const pages = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)].map((page) => ({
  page,
  text: readFileSync(join(ROOT, page), 'utf8'),
}));
const samples = (...languages) =>
  pages.flatMap(({ page }) => samplesOf(page, ...languages).map((code, index) => ({ name: `${page}.${index}`, code })));

it('compiles every sample of code', () => {
  // A sample may use a config that it does not make, and the globals of jest.
  const globals = `declare const config: import('yamlfold').Config;
    declare const afterEach: typeof import('vitest').afterEach, test: typeof import('vitest').test, expect: typeof import('vitest').expect;`;
  const files = {
    'globals.d.ts': `${globals}
      declare module '*/conf-files.js' { const files: Record<string, string>; export default files; }
      declare module '*/source.js' { export const source: import('yamlfold').Source; }
      declare module 'cloudflare:workers' { interface Env { NAME: string } export const env: Env; }
      interface ImportMeta { env: { MODE: string }; glob(patterns: string[], options: object): Record<string, unknown> }`,
    'config.mts': samplesOf('README.md', 'js')[0],
    ...Object.fromEntries(
      samples('ts', 'js').map(({ name, code }) => [`${name}.${code.includes('export =') ? 'd.cts' : 'ts'}`, code]),
    ),
  };
  const dir = project(files);
  expect(Object.keys(files).length).toBeGreaterThan(15);
  expect(
    problemsOf(
      programOf(
        Object.keys(files).map((file) => join(dir, file)),
        { experimentalDecorators: true },
      ),
    ),
  ).toEqual([]);
});

it.each(samples('yaml', 'json'))('parses the sample $name', ({ code }) => {
  expect(load(code)).toBeTypeOf('object');
});

it('links only to pages and headings that exist', () => {
  const anchors = (file) =>
    [...readFileSync(file, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap(({ page, text }) =>
    [...text.matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].flatMap(([link, path, anchor]) => {
      const file = join(ROOT, path ? join(dirname(page), path) : page);
      return existsSync(file) && (!anchor || anchors(file).includes(anchor)) ? [] : `${page} ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});

it('shows a real error message in the README', () => {
  const mysql = z.object({ port: z.number(), user: z.object({ pass: z.string() }) });
  const { config, dir } = jail(
    { 'mysql.yaml': 'user: {}', 'mysql.local.yaml': '#\nport: default' },
    { schemas: { mysql } },
  );
  const squeeze = (text) => text.replace(/ +/g, ' ');
  expect(squeeze(pages[0].text)).toContain(
    squeeze(String(failure(() => config.mysql.port)).replaceAll(native(`${dir}/`), 'conf/')),
  );
});

describe('the reference', () => {
  const { text } = pages.find(({ page }) => page === 'docs/reference.md');
  const entries = ['index', 'node-config', 'sops', 'etcd', 'zod'].map((name) => join(ROOT, `dist/${name}.d.ts`));
  const program = programOf(entries);
  const checker = program.getTypeChecker();
  const exported = entries
    .flatMap((file) => checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))))
    .map((symbol) => [symbol.name, symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol]);
  const optionsOf = (name) => checker.getDeclaredTypeOfSymbol(new Map(exported).get(name)).getProperties();
  const optionTypes = exported.map(([name]) => name).filter((name) => /Options$|^Limits$|^EnvAlias$/.test(name));
  const sorted = (names) => [...new Set(names)].sort();
  const firstCells = (table) => [...table.matchAll(/^\| `(\w+)/gm)].map(([, name]) => name);

  it('lists every export, and nothing else', () => {
    const [, functions, , types] = text.split(/^## /m);
    const named = [types, ...text.match(/^### .*/gm)].flatMap((part) =>
      [...part.matchAll(/`(\w+)`/g)].map(([, name]) => name),
    );
    expect(sorted([...firstCells(functions), ...named])).toEqual(sorted(exported.map(([name]) => name)));
  });

  it('lists every option under its type, and nothing else', () => {
    const shared = optionsOf('ConfigOptions').map(({ name }) => name);
    const own = (type) =>
      optionsOf(type)
        .map(({ name }) => name)
        .filter((name) => type !== 'NodeConfigOptions' || !shared.includes(name));
    for (const part of text.split(/^## /m)[2].split(/^### /m).slice(1)) {
      const types = part.split('\n')[0].match(/\w+/g);
      expect(sorted(firstCells(part))).toEqual(sorted(types.flatMap(own)));
    }
  });

  it('is matched by a doc comment on each', () => {
    const options = optionTypes.flatMap((type) => optionsOf(type).map((symbol) => [`${type}.${symbol.name}`, symbol]));
    expect(
      [...exported, ...options]
        .filter(([, symbol]) => symbol.getDocumentationComment(checker).length === 0)
        .map(([name]) => name),
    ).toEqual([]);
  });
});
