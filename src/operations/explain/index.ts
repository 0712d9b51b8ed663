export * from './explain-leaf.js';
export * from './explain.js';
