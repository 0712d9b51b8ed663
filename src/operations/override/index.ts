export * from './override.js';
export * from './runtime.js';
