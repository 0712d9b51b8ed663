export * from './fetch-sources.js';
export * from './listeners.js';
export * from './lost-files.js';
export * from './reload.js';
export * from './swap.js';
export * from './watch.js';
