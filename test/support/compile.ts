import { join, resolve, sep } from 'node:path';
import ts from 'typescript';
import { RECIPES } from '../../scripts/recipes.js';
import { ROOT } from './process.js';

export const STRICT = {
  strict: true,
  skipLibCheck: true,
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.NodeNext,
  types: ['node'],
  typeRoots: [join(ROOT, 'node_modules/@types')],
};

// The standard library and the packages' declarations are the same for every program, so each is parsed once.
const SHARED = ['node_modules', 'dist'].map((name) => join(ROOT, name, sep));
const parsed = new Map();

/** A strict program of these files. */
export function programOf(files, more = {}) {
  const options = { ...STRICT, ...more };
  const host = ts.createCompilerHost(options);
  const { getSourceFile } = host;
  host.getSourceFile = (name, ...rest) => {
    if (!SHARED.some((dir) => resolve(name).startsWith(dir))) return getSourceFile(name, ...rest);
    if (!parsed.has(name)) parsed.set(name, getSourceFile(name, ...rest));
    return parsed.get(name);
  };
  return ts.createProgram(files, options, host);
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
