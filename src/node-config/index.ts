// `yamlfold/node-config`: an ordinary config whose files and variables are chosen as node-config 5 chooses them, and
// a copy of any config with node-config's interface. This is the only code that runs a config file.

import { openConfig } from '../config/create-config.js';
import type { Config, DeepPartial, InputOf, NoSchemas, OutputOf } from '../config/typed.js';
import { atCaller } from '../error.js';
import type { Schemas } from '../store/options.js';
import { type NodeConfigOptions, nodeConfigSettings } from './settings.js';

export { asNodeConfig, type NodeConfig, type NodeConfigSource, type NodeConfigUtil } from './as-node-config.js';
export type { NodeConfigOptions } from './settings.js';

/** Makes a config from a project's node-config files and variables, with none of them changed. */
export function fromNodeConfig<Shape = unknown, S extends Schemas = NoSchemas, App = unknown>(
  options: NodeConfigOptions<S & Schemas, App, NoInfer<DeepPartial<InputOf<Shape, S, App>>>> = {},
): Config<OutputOf<Shape, S, App>, InputOf<Shape, S, App>, false> {
  return atCaller(() => openConfig(nodeConfigSettings(options as NodeConfigOptions))) as never;
}
