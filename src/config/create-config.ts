import type { ConfigOptions, Location, Schemas } from '../store/options.js';
import { toSettings } from '../store/settings.js';
import { Store } from '../store/store.js';
import type { Config, InputOf, NoSchemas, OutputOf } from './typed.js';
import { createRootView } from './views.js';

/**
 * Makes a config from a directory of YAML files, or from a list of directories of which later ones win. It throws if
 * none of them exists. A file is parsed when its section is first read.
 */
export function createConfig<Shape = unknown, S extends Schemas = NoSchemas>(
  dir: Location | readonly Location[],
  options: ConfigOptions<S & Schemas> = {},
): Config<OutputOf<Shape, S>, InputOf<Shape, S>> {
  const store = new Store(toSettings(dir, options));
  store.catalog.requireDirectory();
  return createRootView(store) as Config<OutputOf<Shape, S>, InputOf<Shape, S>>;
}
