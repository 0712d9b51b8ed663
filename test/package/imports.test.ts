import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, normalize } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { ROOT } from '../support/process.js';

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

it('lets the core import only the platform', () => {
  const outside = imports.filter(({ from, to, isOwn }) => folder(from) === 'core' && (isOwn || to.startsWith('#')));
  expect([...new Set(outside.map(({ to }) => folder(to)))].sort()).toEqual(['core', 'platform']);
});

it('keeps Node in platform', () => {
  const users = imports.filter(({ to }) => isBuiltin(to)).map(({ from }) => folder(from));
  expect([...new Set(users)]).toEqual(['platform']);
});
