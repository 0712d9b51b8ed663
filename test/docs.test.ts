import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { problemsOf, project, STRICT } from './support/compile.js';
import { load } from './support/jail.js';
import { ROOT } from './support/process.js';

const pages = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)].map((page) => ({
  page,
  text: readFileSync(join(ROOT, page), 'utf8'),
}));
const samples = (...languages) =>
  pages.flatMap(({ page, text }) =>
    [...text.matchAll(/^```(\w+)\n(.*?)^```/gms)].flatMap(([, language, code], index) =>
      languages.includes(language) ? { name: `${page}.${index}`, code } : [],
    ),
  );

it('compiles every sample of code', () => {
  // A sample may use a config that it does not make, and the globals of jest.
  const globals = `declare const config: import('yamlfold').Config;
    declare const afterEach: typeof import('vitest').afterEach, test: typeof import('vitest').test, expect: typeof import('vitest').expect;`;
  const files = {
    'globals.d.ts': globals,
    ...Object.fromEntries(samples('ts', 'js').map(({ name, code }) => [`${name}.ts`, code])),
  };
  const dir = project(files);
  expect(Object.keys(files).length).toBeGreaterThan(15);
  expect(
    problemsOf(
      ts.createProgram(
        Object.keys(files).map((file) => join(dir, file)),
        STRICT,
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
        .replace(/[^\w ]/g, '')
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
