import {
  builtInType,
  childValue,
  ConfigError,
  exists,
  isObject,
  NO_LIMITS,
  type Origin,
  problem,
  quietly,
  readText,
  type Store,
  storeOf,
} from '#core';
import { ON_OPEN, type OnOpen } from '../common/command-line-hook.js';
import { Disk } from '../platform/disk/disk.js';
import { unlessItThrows } from '../platform/host/built-in.js';
import { dirname, join, resolve } from '../platform/host/path.js';
import { loaderFor } from '../platform/modules/loader.js';
import { needsJiti } from '../platform/modules/run-module.js';

/** The config of the application's module: that of `--config`, or else the one that the nearest `package.json` names. */
export async function importConfig(flag: string | undefined, mayFail: boolean): Promise<Store | undefined> {
  if (flag !== undefined) return storeOfModule(resolve(flag));
  const start = resolve();
  const named = namedInPackage(start);
  if (!named) return undefined;
  // The module's relative paths are meant for its package, as they are under `npm start`.
  process.chdir(named.directory);
  try {
    return await storeOfModule(named.file);
  } catch (error) {
    if (mayFail) return undefined;
    throw error;
  } finally {
    process.chdir(start);
  }
}

function namedInPackage(directory: string): { directory: string; file: string } | undefined {
  const file = join(directory, 'package.json');
  if (!exists(new Disk(), file))
    return dirname(directory) === directory ? undefined : namedInPackage(dirname(directory));
  const packageField = childValue(
    unlessItThrows((): unknown =>
      JSON.parse(
        readText(file, { fs: new Disk(), limits: NO_LIMITS, encoding: undefined }, [], { kind: 'file', file }),
      ),
    ),
    'yamlfold',
  );
  if (packageField === undefined) return undefined;
  const config = childValue(packageField, 'config');
  if (typeof config === 'string') return { directory, file: resolve(directory, config) };
  throw problem('USAGE', '"yamlfold" must name a module, as { "config": "src/config.ts" } does', '', {
    kind: 'file',
    file,
  });
}

async function storeOfModule(file: string): Promise<Store> {
  const origin: Origin = { kind: 'file', file };
  if (!exists(new Disk(), file)) throw problem('USAGE', 'the module of --config does not exist', '', origin);
  const loader = loaderFor(file);
  if (!loader) throw needsJiti(file);
  let last: Store | undefined;
  const onOpen: OnOpen = (store) => {
    // The command gives the same warnings itself.
    Object.assign((last = store).settings, { onWarning: () => undefined, onNotice: () => undefined });
  };
  Object.assign(globalThis, { [ON_OPEN]: onOpen });
  let exported: unknown;
  try {
    exported = await loader.import(file);
  } catch (error) {
    // The module threw when it validated or read its config. The command will report the same problem, if it matters to
    // that command.
    if (error instanceof ConfigError && last) return last;
    if (error instanceof ConfigError) throw error;
    throw problem('READ', `the module does not load: ${String(error).split('\n')[0]}`, '', origin);
  } finally {
    Reflect.deleteProperty(globalThis, ON_OPEN);
  }
  const store = exportedStore(exported);
  if (!store) throw problem('USAGE', 'the module must export its config as config, or as the default', '', origin);
  return store;
}

/** Finds the exported config. In a module that was compiled to CommonJS, the exports are inside one more `default`. */
function exportedStore(value: unknown, depth = 0): Store | undefined {
  if (!isObject(value) || depth > 2) return undefined;
  const storeIn = (each: unknown): Store | undefined => quietly(() => storeOf(each));
  const direct = builtInType(value) === 'Module' ? undefined : storeIn(value);
  if (direct) return direct;
  // Bypasses jiti's Proxy, which would look up each name in the default export, and so in the config.
  const exportOf = (name: string): unknown => {
    const descriptor = Reflect.getOwnPropertyDescriptor(value, name);
    return descriptor?.get?.call(value) ?? descriptor?.value;
  };
  return storeIn(exportOf('config')) ?? exportedStore(exportOf('default'), depth + 1);
}
