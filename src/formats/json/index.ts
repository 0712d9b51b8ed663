// Parses JSON, JSONC and JSON5 files into nodes that have positions and exact integers.
export * from './parse-json.js';
