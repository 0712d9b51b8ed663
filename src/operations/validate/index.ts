export * from './lint-files.js';
export * from './validate.js';
