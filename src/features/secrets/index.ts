// Redacts secrets in printed values and in error messages. A value is secret by its key name, by its pattern, by its
// source, or by a mark such as `secret: true`. In case of doubt, it is hidden.
export * from './lint.js';
export * from './mask-text.js';
export * from './redact-config.js';
export * from './redact.js';
export * from './scrub-message.js';
export * from './secrecy.js';
export * from './secret-texts.js';
