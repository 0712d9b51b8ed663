import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, normalize } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { ROOT } from './support/process.js';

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

it('keeps Node in platform', () => {
  const users = imports.filter(({ to }) => isBuiltin(to)).map(({ from }) => folder(from));
  expect([...new Set(users)]).toEqual(['platform']);
});
