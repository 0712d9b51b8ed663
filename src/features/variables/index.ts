export * from './feature.js';
export * from './known-keys.js';
export * from './pass-variables.js';
export * from './variable-merger.js';
export * from './variable.js';
