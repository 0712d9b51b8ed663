// A location such as `conf.d/*.yaml`: each file that matches is a whole file, and later names win.
export * from './drop-ins.js';
