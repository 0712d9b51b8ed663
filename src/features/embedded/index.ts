// The option `embedded`: reads config files from texts inside the bundle, in place of files on the disk.
export * from './embedded-files.js';
export * from './feature.js';
