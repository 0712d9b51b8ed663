import { builtInType, childValue, type ConfigError, type Mapping, problem, quietly } from '#core';
import { codeOf } from '../disk/failure.js';
import { builtIn, unlessItThrows } from '../host/built-in.js';
import { nodeModule, nodeVm } from '../host/node-modules.js';
import { dirname, isInside, pathOfUrl, resolve } from '../host/path.js';
import { type Loader, loaderFor } from './loader.js';

/** What one run of a file gave. */
export interface Run {
  readonly exported: unknown;
  /** The files in its directory that it needs, directly or not. */
  readonly required: readonly string[];
  /** Node caches an ES module permanently, so it can run again only after it is compiled to CommonJS. */
  readonly isEsModule: boolean;
}

const TYPESCRIPT = /\.[cm]?ts$/;
const RELATIVE_IMPORT = /\b(?:from|import)\s*['"](\.[^'"\n]+)['"]/g;

/**
 * Runs a file synchronously. The first run shares the modules that the program has loaded, and a later run loads them
 * again. Only the files in its own directory ever run again, because any other may be a part of the application.
 */
export function runModule(file: string, last: Run | undefined, read: (file: string) => string): Run {
  const { cache, resolve: find } = nodeModule().createRequire(file);
  const main = find(file);
  const isInMainDirectory = (path: string): boolean =>
    isInside(path, dirname(main)) && !path.slice(dirname(main).length).includes('node_modules');
  const required = new Set<string>();
  const compiled = new Map<string, { exports: unknown }>();
  if (last) for (const path of last.isEsModule ? last.required : [main, ...last.required]) delete cache[path];

  const load = (path: string): unknown => {
    const require = nodeModule().createRequire(path);
    const isTypeScript = TYPESCRIPT.test(path);
    if (isInMainDirectory(path)) required.add(path);
    if (compiled.has(path)) return compiled.get(path)?.exports;
    const mustCompile = isTypeScript
      ? !cache[path]
      : last?.isEsModule && isInMainDirectory(path) && !/\.(?:cjs|json)$/.test(path);
    // In a bundle that has no jiti beside it, Node may still strip types.
    const loader = mustCompile && loaderFor(path);
    if (loader) return isInMainDirectory(path) ? compile(path, loader) : loader(path);
    if (mustCompile && !(isTypeScript && !last && childValue(process.features, 'typescript'))) throw needsJiti(path);
    try {
      return require(path);
    } catch (error) {
      const fallback = codeOf(error) === 'ERR_REQUIRE_ESM' && loaderFor(path);
      if (!fallback) throw error;
      return isInMainDirectory(path) ? compile(path, fallback) : fallback(path);
    }
  };

  const compile = (path: string, loader: Loader): unknown => {
    const isTypeScript = TYPESCRIPT.test(path);
    const isEsModule = !isTypeScript && last?.isEsModule;
    const require = (id: string): unknown => {
      if (nodeModule().isBuiltin(id)) return builtIn(id);
      // On Windows, jiti gives a path with slashes, but the keys of Node's cache have backslashes.
      const exported = load(isEsModule ? pathOfUrl(loader.esmResolve(id)) : resolve(loader.resolve(id)));
      // For an ES module, the default import of a CommonJS module is its whole `exports`, even if a compiler made that
      // module.
      const isCompiled =
        isEsModule && (exported as Mapping | undefined)?.__esModule && builtInType(exported) !== 'Module';
      const isOurs = [...compiled.values()].some(({ exports }) => exports === exported);
      return isCompiled && !isOurs ? { ...(exported as object), __esModule: true, default: exported } : exported;
    };
    const module = { exports: {} as Mapping };
    compiled.set(path, module);
    const scope = {
      module,
      exports: module.exports,
      require: Object.assign(require, nodeModule().createRequire(path)),
      __filename: path,
      __dirname: dirname(path),
      // What jiti turns `import()` and `import.meta.resolve` into.
      jitiImport: (id: string) => loader.import(id),
      jitiESMResolve: (id: string) => loader.esmResolve(id),
    };
    const code = loader.transform({ source: read(path), filename: path, ts: isTypeScript, retainLines: true });
    nodeVm().compileFunction(code, Object.keys(scope), { filename: path }).apply(module.exports, Object.values(scope));
    const fault = module.exports?.__JITI_ERROR__ as { line: number; message: string } | undefined;
    if (fault)
      throw Object.assign(new SyntaxError(fault.message), { stack: `SyntaxError\n    at ${path}:${fault.line}` });
    return module.exports;
  };

  const exported = load(main);
  // Node lists what CommonJS has required, but not what an ES module has imported.
  for (const path of required) {
    const specifiers = /\.m?js$/.test(path) ? [...(quietly(() => read(path)) ?? '').matchAll(RELATIVE_IMPORT)] : [];
    const imported = specifiers
      .map(([, id = '']) => resolve(dirname(path), id))
      .filter((each) => unlessItThrows(() => find(each)) === each);
    for (const each of [...(cache[path]?.children ?? []).map(({ filename }) => filename), ...imported])
      if (each && isInMainDirectory(each)) required.add(each);
  }
  required.delete(main);
  return { exported, required: [...required], isEsModule: last?.isEsModule || builtInType(exported) === 'Module' };
}

export function needsJiti(file: string): ConfigError {
  return problem('READ', 'this file needs the package jiti, which was not found; install it beside the program', '', {
    kind: 'file',
    file,
  });
}
