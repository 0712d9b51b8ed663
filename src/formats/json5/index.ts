export * from './check-json5.js';
