export * from './ast.js';
export * from './compose.js';
export * from './full-parse.js';
