// The errors, warnings and notices about a schema. A valid config loads this code only if its schema may have a
// deprecated key, a `.catch()` or a mistaken mark.
export * from './deprecated-keys.js';
export * from './lint.js';
export * from './locate-throw.js';
export * from './preprocessed.js';
export * from './schema-error.js';
export * from './text-as-amount.js';
export * from './unknown-keys.js';
