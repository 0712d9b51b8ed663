// Reads the schemas of libraries other than zod 4. Those of zod 3 and valibot are translated into zod 4's form, and any
// other library describes its schemas as JSON Schema.
export * from './describe-json-schema.js';
export * from './from-json-schema.js';
export * from './from-valibot.js';
export * from './from-zod-3.js';
export * from './generated-defaults.js';
