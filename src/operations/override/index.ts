// Lets a program set values in memory, above all other layers: `override`, `withOverrides` and `config.runtime`.
export * from './override.js';
export * from './runtime.js';
