import { warning } from '../error.js';
import type { ConfigOptions, Location, Schemas } from '../store/options.js';
import { type Settings, toSettings } from '../store/settings.js';
import { Store } from '../store/store.js';
import type { Config, DeepPartial, InputOf, LiteralLocation, NoSchemas, OutputOf, WholeFile } from './typed.js';
import { createRootView } from './views.js';

/**
 * Makes a config from whole files, such as `'config.yaml'`, in which each top-level key is a section. Later ones win. It
 * throws if none of them exists.
 */
export function createConfig<Shape = unknown, S extends Schemas = NoSchemas, App = unknown>(
  file: WholeFile | readonly [] | readonly [WholeFile, ...WholeFile[]],
  options?: ConfigOptions<S & Schemas, App, NoInfer<DeepPartial<InputOf<Shape, S, App>>>>,
): Config<OutputOf<Shape, S, App>, InputOf<Shape, S, App>, false>;
/**
 * Makes a config from a directory with one YAML file a section, or from a list of directories and whole files, of which
 * later ones win. It throws if none of them exists. A file is parsed when its section is first read.
 */
export function createConfig<Shape = unknown, S extends Schemas = NoSchemas, App = unknown>(
  location: LiteralLocation | readonly LiteralLocation[],
  options?: ConfigOptions<S & Schemas, App, NoInfer<DeepPartial<InputOf<Shape, S, App>>>>,
): Config<OutputOf<Shape, S, App>, InputOf<Shape, S, App>>;
/** Makes a config from locations that may be directories or whole files. Clear a list by its name: `config.clear('hosts')`. */
export function createConfig<Shape = unknown, S extends Schemas = NoSchemas, App = unknown>(
  location: Location | readonly Location[],
  options?: ConfigOptions<S & Schemas, App, NoInfer<DeepPartial<InputOf<Shape, S, App>>>>,
): Config<OutputOf<Shape, S, App>, InputOf<Shape, S, App>, false>;
export function createConfig(location: Location | readonly Location[], options: ConfigOptions = {}): object {
  return openConfig(toSettings(location, options));
}

export function openConfig(settings: Settings): object {
  const store = new Store(settings);
  store.inventory.catalog.requireLocation();
  for (const issue of settings.layout?.check(settings) ?? []) settings.onWarning(warning(issue));
  return createRootView(store);
}
