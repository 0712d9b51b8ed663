export * from './parse-encrypted.js';
