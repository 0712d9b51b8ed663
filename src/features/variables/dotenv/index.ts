// Reads dotenv files, and expands the `${NAME}` references in them.
export * from './dotenv.js';
export * from './expand.js';
export * from './export.js';
