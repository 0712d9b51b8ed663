// The rules of the source's layout. CONTRIBUTING.md gives their reasons.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, posix } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { ROOT } from '../support/process.js';

const SOURCE = join(ROOT, 'src');
const SPECIAL = { '#on-demand': 'on-demand.ts', '#portable': 'platform/host/portable.ts', '#chokidar': 'chokidar' };

/** Each import and re-export, with `to` as a path inside src/ or as the name of a package. */
const imports = readdirSync(SOURCE, { recursive: true })
  .filter((file) => file.endsWith('.ts'))
  .map((file) => file.replaceAll('\\', '/'))
  .flatMap((from) =>
    ts
      .createSourceFile(from, readFileSync(join(SOURCE, from), 'utf8'), ts.ScriptTarget.Latest)
      .statements.filter((statement) => statement.moduleSpecifier)
      .map(({ moduleSpecifier: { text }, importClause, isTypeOnly }) => {
        const isRelative = text.startsWith('.');
        const to = isRelative
          ? posix.join(posix.dirname(from), text).replace(/\.js$/, '.ts')
          : (SPECIAL[text] ?? text.replace(/^#(.*)/, '$1/index.ts'));
        return { from, to, isRelative, isOwn: to.endsWith('.ts'), isType: importClause?.isTypeOnly ?? isTypeOnly };
      }),
  );

const groupOf = (file) => file.split('/')[0];
const distinct = (names) => [...new Set(names)].sort();
const groupsImportedBy = (folder) =>
  distinct(imports.filter(({ from, isOwn }) => isOwn && from.startsWith(folder)).map(({ to }) => groupOf(to)));

it('lets the core import only the platform, types included', () => {
  expect(groupsImportedBy('core/')).toEqual(['core', 'platform']);
  const fromPlatform = imports.filter(({ from, to }) => groupOf(from) === 'core' && groupOf(to) === 'platform');
  expect(distinct(fromPlatform.map(({ to }) => posix.dirname(to)))).toEqual(['platform/host']);
  expect(groupsImportedBy('platform/host/')).toEqual(['platform']);
});

it.each(['common/', 'features/', 'formats/', 'platform/'])('keeps %s from importing what is built on it', (folder) => {
  const above = ['setup', 'operations', 'integrations', 'cli'];
  expect(groupsImportedBy(folder)).toContain('core');
  expect(groupsImportedBy(folder).filter((group) => above.includes(group))).toEqual([]);
});

it('reaches into another part only for its options', () => {
  const partOf = (file) =>
    /^(?:core(?:\/|$)|(?:formats|features|operations)\/)/.test(file) &&
    (existsSync(join(SOURCE, file, 'index.ts')) ? file : partOf(posix.dirname(file)));
  const across = imports.filter(({ from, to, isRelative }) => isRelative && partOf(to) && partOf(to) !== partOf(from));
  expect(distinct(across.map(({ to }) => posix.basename(to)))).toEqual(['options.ts']);
});

it('has no cycle of imports at run time, but for loading on demand', () => {
  let left = imports.filter(({ to, isOwn, isType }) => isOwn && !isType && to !== 'on-demand.ts');
  expect(left.length).toBeGreaterThan(100);
  // Imports of files that import nothing are removed, until only cycles can remain.
  for (let before = 0; before !== left.length;) {
    before = left.length;
    const importers = new Set(left.map(({ from }) => from));
    left = left.filter(({ to }) => importers.has(to));
  }
  expect(left).toEqual([]);
});

it('loads the same parts on demand for Node and for bundlers', () => {
  const [forBundlers, forNode] = ['on-demand.ts', 'on-demand.cts'].map((file) =>
    distinct(readFileSync(join(SOURCE, file), 'utf8').match(/\bload[A-Z]\w+|#\w+\/[\w/-]+/g)),
  );
  expect(forNode).toEqual(forBundlers);
});

it("imports only the types of Node's modules, and only in platform/", () => {
  const ofNode = imports.filter(({ to }) => isBuiltin(to));
  expect(distinct(ofNode.map(({ from, isType }) => `${groupOf(from)} ${isType}`))).toEqual(['platform true']);
});

it.each([
  ['deepmerge', ['core/tree']],
  ['yaml', ['formats/full-yaml', 'operations/write', 'operations/write/text']],
  ['js-yaml', ['formats/yaml-parser']],
  ['pathe', ['platform/host']],
  ['chokidar', ['operations/live']],
  ['commander', ['cli']],
  ['jiti', ['platform/modules']],
  ['zod', ['integrations/zod']],
  ['dotenv', ['features/variables/dotenv']],
])('imports %s in %j alone', (name, folders) => {
  expect(distinct(imports.filter(({ to }) => to === name).map(({ from }) => posix.dirname(from)))).toEqual(folders);
});

it('has each file that CONTRIBUTING.md names', () => {
  const text = readFileSync(join(ROOT, 'CONTRIBUTING.md'), 'utf8');
  const files = text.match(/(?<=`)(?:core|setup|formats)\/[\w/-]+\.ts(?=`)/g);
  expect(files.length).toBeGreaterThan(12);
  expect(files.filter((file) => !existsSync(join(SOURCE, file)))).toEqual([]);
});
