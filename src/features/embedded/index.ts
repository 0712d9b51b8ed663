export * from './embedded-files.js';
