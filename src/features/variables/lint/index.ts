// Finds variables that have no effect, and writes the advice for a key that none of them sets.
export * from './advice.js';
export * from './lint.js';
