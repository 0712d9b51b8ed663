// The option `renamed`: moves each old key to its new path, in each layer before the layers are merged.
export * from './feature.js';
export * from './renames.js';
