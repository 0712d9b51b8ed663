// The option `include`: `!include` inserts the parsed value of another file, and `!file` inserts its text as a secret.
export * from './feature.js';
export * from './includes.js';
