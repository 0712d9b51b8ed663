export { createConfig } from './config/create-config.js';
export { explain } from './config/explain.js';
export type { ConfigOptions } from './config/options.js';
export { snapshot } from './config/snapshot.js';
export type { Config } from './config/typed.js';
export { validate } from './config/validate.js';
export { ConfigError } from './error.js';
export { flatten } from './tree/flatten.js';
export { merge } from './tree/merge.js';
