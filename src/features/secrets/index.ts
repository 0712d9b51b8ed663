export * from './lint.js';
export * from './mask-text.js';
export * from './redact-config.js';
export * from './redact.js';
export * from './scrub-message.js';
export * from './secrecy.js';
