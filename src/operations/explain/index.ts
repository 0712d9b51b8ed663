// Implements `explain`: for each value, where it came from and which values of lower layers it overrides.
export * from './explain-leaf.js';
export * from './explain.js';
