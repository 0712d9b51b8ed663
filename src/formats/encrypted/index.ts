// Parses files that are encrypted with SOPS. The decryption itself is done by the `decrypt` option.
export * from './parse-encrypted.js';
