// Validates and decodes JSON5. It is separate from `formats/json` so that plain JSON does not load the json5 package.
export * from './check-json5.js';
