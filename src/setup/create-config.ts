import { atCaller, warning } from '../core/errors.js';
import { ON_OPEN, type OnOpen } from '../core/store/store-of.js';
import { Store } from '../core/store/store.js';
import { createRootView } from '../core/views/views.js';
import type { Config, DeepPartial, InputOf, NoSchemas, OutputOf, WholeFile } from '../types/config.js';
import type { ConfigOptions, Location, Schemas } from './options.js';
import { type Settings, toSettings } from './settings.js';

/**
 * Makes a config from a whole file such as `'config.yaml'`, a directory with one file a section, or a list of those, of
 * which later ones win. It throws if none of them exists. A file is parsed when it is first needed.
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
  return atCaller(() => openConfig(toSettings(location, options as ConfigOptions))) as never;
}

export function openConfig(settings: Settings): object {
  const store = new Store(settings);
  (globalThis as { [ON_OPEN]?: OnOpen })[ON_OPEN]?.(store);
  store.pipeline().catalog.requireLocation();
  for (const issue of settings.layout?.check(settings) ?? []) settings.onWarning(warning(issue));
  return createRootView(store);
}
