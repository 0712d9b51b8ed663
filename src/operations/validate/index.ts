// Implements `validate`: loads every section, reports all errors together, and warns about likely mistakes, such as a
// typo in a file name or a key.
export * from './lint-files.js';
export * from './or-exit.js';
export * from './validate.js';
