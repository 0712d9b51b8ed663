export * from './advice.js';
export * from './lint.js';
