import { codeOf } from '../disk/failure.js';
import { problem } from '../error.js';
import { createRequire, types } from '../host/node-only.js';
import { dirname, resolve, withSeparator } from '../host/path.js';
import { isObject, type Mapping } from '../tree/plain.js';

interface Jiti {
  createJiti(file: string, options: object): { evalModule(source: string, options: object): unknown };
}

/** What one run of a code file gave. */
export interface Run {
  readonly exported: unknown;
  /** The files in its directory that it requires, directly or not. */
  readonly required: readonly string[];
  /** Node keeps an ES module for good, so only jiti can run it again. */
  readonly needsJiti: boolean;
}

/** Node can strip types, but not run an enum or find an import that has no extension. */
const BEYOND_NODE =
  /^ERR_(?:UNSUPPORTED_\w*TYPE\w*|INVALID_TYPESCRIPT_SYNTAX|MODULE_NOT_FOUND|UNSUPPORTED_DIR_IMPORT|UNKNOWN_FILE_EXTENSION)$/;

/** Runs a file afresh: with `require` where Node can, and with jiti otherwise. */
export function runModule(file: string, text: string, last: Run | undefined): Run {
  const load = createRequire(file);
  const isTypeScript = file.endsWith('.ts');
  const { typescript } = process.features as { typescript?: unknown };
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- It is the only sign that ts-node or the like is loaded.
  if (last?.needsJiti || (isTypeScript && !typescript && !load.extensions?.['.ts'])) return withJiti(file, text);

  const path = load.resolve(file);
  for (const each of [path, ...(last?.required ?? [])]) delete load.cache[each];
  try {
    const exported: unknown = load(path);
    return {
      exported,
      required: requiredBy(load.cache[path], dirname(path)),
      needsJiti: types.isModuleNamespaceObject(exported),
    };
  } catch (error) {
    const code = codeOf(error) ?? '';
    if (
      code === 'ERR_REQUIRE_ESM' ||
      (isTypeScript && (BEYOND_NODE.test(code) || builtInName(error) === 'SyntaxError'))
    )
      return withJiti(file, text);
    throw error;
  }
}

export function builtInName(error: unknown): string | undefined {
  const { name } = (isObject(error) ? error : {}) as Mapping;
  return typeof name === 'string' && /^\w{1,64}$/.test(name) ? name : undefined;
}

/** Only files beside the config count. Any other may be a part of the application, which must not run twice. */
function requiredBy(module: NodeJS.Module | undefined, directory: string): string[] {
  const isBeside = ({ filename }: NodeJS.Module): boolean =>
    filename?.startsWith(withSeparator(directory)) && !filename.slice(directory.length).includes('node_modules');
  const found = new Set(module?.children?.filter(isBeside));
  for (const each of found) for (const child of each.children.filter(isBeside)) found.add(child);
  return [...found].map(({ filename }) => filename);
}

function withJiti(file: string, text: string): Run {
  const jiti = findJiti(file).createJiti(file, {
    fsCache: false,
    moduleCache: false,
    interopDefault: false,
    tryNative: false,
  });
  return { exported: jiti.evalModule(text, { filename: file, forceTranspile: true }), required: [], needsJiti: true };
}

/** Looked up at run time, since bundlers cannot take jiti in. It is yamlfold's dependency, or beside a bundle the project's. */
function findJiti(file: string): Jiti {
  // The main script may be a link to a program that is installed elsewhere, such as a global `yamlfold`.
  const mainScript = (): string => createRequire(file).resolve(resolve(process.argv[1] ?? ''));
  const starts = [() => file, () => resolve('package.json'), mainScript];
  const loaders = starts.flatMap((start) => [
    () => createRequire(createRequire(start()).resolve('yamlfold/package.json')),
    () => createRequire(start()),
  ]);
  for (const loader of loaders) {
    try {
      const jiti = loader()('jiti') as Partial<Jiti>;
      if (jiti.createJiti) return jiti as Jiti;
    } catch {
      continue;
    }
  }
  throw problem('READ', 'this file needs the package jiti, which was not found; install it beside the program', '', {
    kind: 'file',
    file,
  });
}
