import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, normalize } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { ROOT } from './support/process.js';

const ORDER = `host error.js tree yaml disk schema secrets files variables sources section store lint config live write
  modules node-config sops etcd zod cli index.js`.split(/\s+/);

const imports = readdirSync(join(ROOT, 'src'), { recursive: true })
  .filter((file) => file.endsWith('.ts'))
  .flatMap((file) =>
    ts.preProcessFile(readFileSync(join(ROOT, 'src', file), 'utf8')).importedFiles.map(({ fileName }) => ({
      from: file.replace(/\.ts$/, '.js'),
      to: fileName.startsWith('.') ? normalize(join(dirname(file), fileName)) : fileName,
      isOwn: fileName.startsWith('.'),
    })),
  );
const folder = (file) => file.split('/')[0];

it('imports only from its own folder or an earlier one', () => {
  const own = imports.filter(({ isOwn }) => isOwn);
  expect(own.length).toBeGreaterThan(50);
  expect(own.filter(({ from, to }) => !ORDER.slice(0, ORDER.indexOf(folder(from)) + 1).includes(folder(to)))).toEqual(
    [],
  );
});

it('has no file that imports itself, however indirectly', () => {
  let left = imports.filter(({ isOwn }) => isOwn);
  // Imports of files that import nothing are peeled off until only cycles could remain.
  for (let before = 0; before !== left.length;) {
    before = left.length;
    const importers = new Set(left.map(({ from }) => from));
    left = left.filter(({ to }) => importers.has(to));
  }
  expect(left).toEqual([]);
});

it('keeps YAML out of disk', () => {
  expect(imports.filter(({ from, to }) => folder(from) === 'disk' && folder(to) === 'yaml')).toEqual([]);
});

it('keeps Node in host and disk', () => {
  const users = imports.filter(({ to }) => isBuiltin(to)).map(({ from }) => folder(from));
  expect([...new Set(users)].sort()).toEqual(['disk', 'host']);
});

it('lets loading see the disk only as a FileSystem', () => {
  const users = imports.filter(({ to }) => to === 'disk/disk.js').map(({ from }) => folder(from));
  expect([...new Set(users)].sort()).toEqual(['cli', 'disk', 'sops', 'write']);
});

it.each([
  ['deepmerge', ['tree']],
  ['yaml', ['write', 'yaml']],
  ['js-yaml', ['yaml']],
  ['node:fs', ['disk', 'host']],
  ['pathe', ['host']],
  ['chokidar', ['live']],
  ['commander', ['cli']],
  ['jiti', ['modules']],
  ['zod', ['zod']],
  ['dotenv', ['variables']],
])('imports %s in %j alone', (name, folders) => {
  expect([...new Set(imports.filter(({ to }) => to === name).map(({ from }) => folder(from)))].sort()).toEqual(folders);
});
