import { atCaller, createRootView, type Location, Store, warning } from '#core';
import { loadOverride, loadSecrets } from '#on-demand';
import { commandLineHook } from '../common/command-line-hook.js';
import type { Schemas } from '../features/schema/options.js';
import type { Config, DeepPartial, InputOf, NoSchemas, OutputOf, WholeFile } from '../types/config.js';
import type { ConfigOptions } from './options.js';
import { type Setup, toSettings, toSetup } from './settings.js';

/**
 * Makes a config from a whole file such as `'config.yaml'`, a directory with one file for each section, or a list of
 * those, of which later ones win. It throws if none of them exists. A file is parsed when it is first needed.
 */
export function createConfig<
  Shape = unknown,
  S extends Schemas = NoSchemas,
  App = unknown,
  const Where extends Location | readonly Location[] = Location | readonly Location[],
>(
  location: Where,
  options: ConfigOptions<S & Schemas, App, NoInfer<DeepPartial<InputOf<Shape, S, App>>>> = {},
): Config<
  OutputOf<Shape, S, App>,
  InputOf<Shape, S, App>,
  [Where] extends [WholeFile | readonly WholeFile[]] ? false : true
> {
  return atCaller(() => openConfig(toSetup(location, options as ConfigOptions))) as never;
}

export function openConfig(setup: Setup): object {
  const settings = toSettings(setup);
  const store = new Store(settings);
  commandLineHook()?.(store);
  store.pipeline().catalog.requireLocation();
  for (const issue of settings.layout?.check(settings) ?? []) settings.onWarning(warning(issue));
  for (const feature of settings.features) feature.prepareEffect?.(store.pipeline(store.inventory.candidate()))();
  return createRootView(store, {
    printable: (_, keys) => loadSecrets().findRedacted(store, keys),
    createRuntime: () => loadOverride().createRuntime(store),
  });
}
