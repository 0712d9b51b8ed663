export * from './feature.js';
export * from './read-source.js';
export * from './source.js';
