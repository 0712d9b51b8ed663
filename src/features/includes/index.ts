export * from './feature.js';
export * from './includes.js';
