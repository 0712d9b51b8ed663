// Writes config: `edit` and `save` change one file and keep its comments and formatting, and `dump` returns YAML text.
// The `text` folder edits the text of a file. The other files decide what to write and where, and validate the result.
export * from './dump.js';
export * from './edit.js';
export * from './render.js';
export * from './target.js';
export * from './writable.js';
export * from './write-file.js';
