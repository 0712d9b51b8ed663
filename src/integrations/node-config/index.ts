// `yamlfold/node-config`: an ordinary config whose files and variables are chosen as node-config 5 chooses them, and
// a copy of any config with node-config's interface. This is the only code that runs a config file.

import { atCaller } from '#core';
import type { Schemas } from '../../features/schema/options.js';
import { openConfig } from '../../setup/create-config.js';
import type { Config, DeepPartial, InputOf, NoSchemas, OutputOf } from '../../types/config.js';
import { type NodeConfigOptions, nodeConfigSetup } from './settings.js';

export { asNodeConfig, type NodeConfig, type NodeConfigSource, type NodeConfigUtil } from './as-node-config.js';
export type { NodeConfigOptions } from './settings.js';

/** Makes a config from a project's node-config files and variables, with none of them changed. */
export function fromNodeConfig<Shape = unknown, S extends Schemas = NoSchemas, App = unknown>(
  options: NodeConfigOptions<S & Schemas, App, NoInfer<DeepPartial<InputOf<Shape, S, App>>>> = {},
): Config<OutputOf<Shape, S, App>, InputOf<Shape, S, App>, false> {
  return atCaller(() => openConfig(nodeConfigSetup(options as NodeConfigOptions))) as never;
}
