import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { RECIPES } from '../../scripts/recipes.js';
import { tempDir } from './jail.js';
import { ROOT } from './process.js';

export const STRICT = {
  strict: true,
  skipLibCheck: true,
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.NodeNext,
  types: ['node'],
  typeRoots: [join(ROOT, 'node_modules/@types')],
};

/** A user's project with these files, in which the built package and a few others resolve. */
export function project(files) {
  const dir = tempDir({ 'package.json': '{"type": "module"}', ...files });
  mkdirSync(join(dir, 'node_modules'));
  symlinkSync(ROOT, join(dir, 'node_modules/yamlfold'));
  for (const name of [
    'zod',
    'valibot',
    'vitest',
    'etcd3',
    'cockatiel',
    '@nestjs',
    '@aws-sdk',
    '@grpc',
    'mysql2',
    'pino',
  ])
    symlinkSync(join(ROOT, 'node_modules', name), join(dir, 'node_modules', name));
  return dir;
}

export function problemsOf(program) {
  return ts
    .getPreEmitDiagnostics(program)
    .map(({ file, messageText }) => `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`);
}

/** One of the manual's recipes as JavaScript. */
export const recipe = (name) => transpiled(RECIPES[name]);

export function transpiled(code) {
  const compilerOptions = {
    module: 'esnext',
    target: 'es2022',
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
  };
  return ts.transpileModule(code, { compilerOptions }).outputText;
}
