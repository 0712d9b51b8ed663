// The option `parsers`: files in other formats, read by a function of the user's.
export * from './parse-with.js';
