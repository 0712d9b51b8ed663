// Validates the config with the option `schema` or `schemas`. `Shape` tells what a schema accepts at one key,
// `chooseReadings` converts each text to a type that it accepts, and `runSchema` runs it. Only the files in
// `libraries/` know how zod, valibot and arktype store their schemas.
export * from './choose-branches.js';
export * from './choose-readings.js';
export * from './defaults.js';
export * from './description.js';
export * from './dropped-keys.js';
export * from './libraries/describe-json-schema.js';
export * from './libraries/issues.js';
export * from './lint.js';
export * from './marked-keys.js';
export * from './marks.js';
export * from './outputs.js';
export * from './preprocessed.js';
export * from './readings.js';
export * from './required-mappings.js';
export * from './run-schema.js';
export * from './schema.js';
export * from './shape.js';
export * from './validator.js';
