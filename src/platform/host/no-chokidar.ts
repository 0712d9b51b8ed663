// What `#chokidar` in package.json means on a host without Node, so that a bundler does not follow the real one to `node:fs`.
export const watch = undefined;
