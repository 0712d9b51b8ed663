// Validates the config with the option `schema` or `schemas`. `Shape` tells what a schema accepts at one key,
// `chooseReadings` converts each text to a type that it accepts, and `runSchema` runs it. Only the files in
// `zod/` and `adapters/` know how a library stores its schemas, and only `issues.ts` knows what it adds to an issue.
export * from './choose-branches.js';
export * from './choose-readings.js';
export * from './defaults.js';
export * from './description.js';
export * from './dropped-keys.js';
export * from './feature.js';
export * from './issues.js';
export * from './marked-keys.js';
export * from './marks.js';
export * from './outputs.js';
export * from './readings.js';
export * from './required-mappings.js';
export * from './run-on-copy.js';
export * from './run-schema.js';
export * from './schema.js';
export * from './shape.js';
export * from './validator.js';
export * from './zod/zod-definition.js';
