// Parses YAML with the yaml package, which is slower than js-yaml but handles all of the syntax. It is used for files
// that the fast path gives up on, for syntax errors, and for editing files.
export * from './ast.js';
export * from './compose.js';
export * from './full-parse.js';
