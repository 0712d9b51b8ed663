// The code in `platform/modules/` runs a user's JavaScript or TypeScript: node-config's code files, and the module of
// `--config`.

import type { createJiti } from 'jiti';
import { builtInType, isObject, type Mapping } from '#core';
import { unlessItThrows } from '../host/built-in.js';
import { nodeModule } from '../host/node-modules.js';
import { resolve } from '../host/path.js';

/** jiti recommends its asynchronous functions, but a config loads synchronously. */
export type Loader = Pick<ReturnType<typeof createJiti>, 'import' | 'esmResolve' | 'transform'> & {
  (id: string): unknown;
  resolve(id: string): string;
};

/** What makes TypeScript and ES modules run as they do under ts-node, on every version of Node. Undefined without jiti. */
export function loaderFor(file: string): Loader | undefined {
  const jiti = findJiti(file);
  const create = (tsconfigPaths: boolean): Loader | undefined =>
    jiti?.createJiti(file, { fsCache: false, interopDefault: true, tryNative: false, tsconfigPaths });
  // In production, a tsconfig.json often extends a package that is not installed.
  return unlessItThrows(() => create(true)) ?? create(false);
}

/** The default export of an ES module, or of what a compiler made of one. */
export function mainExportOf(exported: unknown): unknown {
  const isModule = isObject(exported) && (builtInType(exported) === 'Module' || Object.hasOwn(exported, '__esModule'));
  return (isModule && (exported as Mapping).default) || exported;
}

/**
 * jiti is looked up at run time, because bundlers cannot bundle it. It is found as yamlfold's dependency or, for a
 * bundle, as the project's.
 */
function findJiti(file: string): { createJiti: typeof createJiti } | undefined {
  const starts = [() => import.meta.url, () => __filename, () => file, () => resolve('package.json')];
  const loaders = starts.flatMap((start) => [
    () => nodeModule().createRequire(start()),
    () => nodeModule().createRequire(nodeModule().createRequire(start()).resolve('yamlfold/package.json')),
  ]);
  for (const loader of loaders) {
    const jiti = unlessItThrows(() => loader()('jiti') as { createJiti?: typeof createJiti });
    if (jiti?.createJiti) return { createJiti: jiti.createJiti };
  }
  return undefined;
}
