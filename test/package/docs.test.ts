import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { problemsOf, programOf } from '../support/compile.js';
import { load } from '../support/jail.js';
import { PAGES, samplesOf } from '../support/pages.js';
import { ROOT } from '../support/process.js';
import { project } from '../support/project.js';

const pages = PAGES.map((page) => ({
  page,
  text: readFileSync(join(ROOT, page), 'utf8'),
}));
const samples = (...languages) =>
  pages.flatMap(({ page }) =>
    samplesOf(page, ...languages).map((code, index) => ({ name: `${page.replaceAll('/', '-')}.${index}`, code })),
  );

it('compiles every sample of code', () => {
  // Code in a sentence or a table counts too, if it is a whole call.
  const calls = pages.flatMap(({ text }) => [
    ...text.matchAll(/`((?:\.meta|duration|byteSize|createConfig)\((?:[{['][^`]*)?\))`/g),
  ]);
  const inText = calls.flatMap(([, call]) =>
    /^(?:\.meta|createConfig)\(\)/.test(call) ? [] : call.replace(/^\./, 'z.string().'),
  );
  const files = {
    'in-text.ts': `import { createConfig } from 'yamlfold'; import { byteSize, duration } from 'yamlfold/zod'; import { z } from 'zod';
      ${inText.join(';\n')};`,
    'service.ts': readFileSync(join(ROOT, 'examples/service.ts'), 'utf8'),
    'globals.d.ts': `
      declare module '*-files.js' { const files: Record<string, string>; export default files; }
      declare module '*/source.js' { export const source: import('yamlfold').Source; }
      declare module 'cloudflare:workers' { interface Env { NAME: string } export const env: Env; }
      interface ImportMeta { env: { MODE: string }; glob(patterns: string[], options: object): Record<string, unknown> }`,
    'config.ts': samplesOf('README.md', 'ts')[1],
    ...Object.fromEntries(
      samples('ts', 'js').map(({ name, code }) => [`${name}.${code.includes('export =') ? 'd.cts' : 'ts'}`, code]),
    ),
  };
  const dir = project(files);
  expect([Object.keys(files).length > 15, inText.length > 4]).toEqual([true, true]);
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

it('links only to files that are in the installed package', () => {
  const { files } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const targets = pages.flatMap(({ page, text }) =>
    [...text.matchAll(/\]\((?!https:)([^)#]+)/g)].map(([, path]) => posix.join(posix.dirname(page), path)),
  );
  expect(targets.filter((path) => !['README.md', ...files].some((each) => path.startsWith(each)))).toEqual([]);
});

describe('the reference', () => {
  const text = pages.flatMap((each) => (each.page.startsWith('docs/reference/') ? each.text : [])).join('\n');
  const entries = ['index', 'node-config', 'sops', 'etcd', 'zod'].map((name) => join(ROOT, `dist/${name}.d.ts`));
  const program = programOf(entries);
  const checker = program.getTypeChecker();
  const exported = entries
    .flatMap((file) => checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))))
    .map((symbol) => [symbol.name, symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol]);
  const optionsOf = (name) => checker.getDeclaredTypeOfSymbol(new Map(exported).get(name)).getProperties();
  const optionTypes = exported.map(([name]) => name).filter((name) => /Options$|^Limits$|^EnvAlias$/.test(name));
  const sorted = (names) => [...new Set(names)].sort();
  const namesIn = (part) => [...part.matchAll(/`(\w+)[`(:]/g)].map(([, name]) => name);

  it('has a heading for each function, and lists each type and nothing else', () => {
    const isValue = ([, symbol]) => symbol.flags & ts.SymbolFlags.Value;
    const inHeadings = namesIn(text.match(/^## .*/gm).join());
    expect(exported.filter(isValue).flatMap(([name]) => (inHeadings.includes(name) ? [] : name))).toEqual([]);
    const [types] = /^## Exported types$[^#]*/m.exec(text);
    expect(sorted(namesIn(types))).toEqual(sorted(exported.filter((each) => !isValue(each)).map(([name]) => name)));
  });

  it('names every option', () => {
    const named = namesIn(text);
    expect(optionTypes.flatMap(optionsOf).flatMap(({ name }) => (named.includes(name) ? [] : name))).toEqual([]);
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
