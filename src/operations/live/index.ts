// Updates a loaded config while the program runs: `reload`, `fetchSources` and `watch`. New values are validated first,
// and then swapped in all at once.
export * from './fetch-sources.js';
export * from './listeners.js';
export * from './lost-files.js';
export * from './reload.js';
export * from './swap.js';
export * from './watch.js';
