// The option `sources`: config from remote stores. Each response is parsed once, into the same layers and variables as
// local config. The fetching itself is in `operations/live`.
export * from './feature.js';
export * from './read-source.js';
export * from './source.js';
