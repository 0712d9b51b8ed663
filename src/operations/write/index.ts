export * from './dump.js';
export * from './edit.js';
export * from './render.js';
export * from './target.js';
export * from './writable.js';
export * from './write-file.js';
