import { readFileSync } from 'node:fs';
import { transform } from 'esbuild';

export const withShortNames = async (code) => (await transform(code, { minifyIdentifiers: true })).code;

/** Shortens the local variables of dependencies. Our own code keeps all its names, for stack traces. */
export const shortNames = {
  name: 'short-names',
  setup(bundler) {
    bundler.onLoad({ filter: /node_modules.*\.[cm]?js$/ }, async ({ path }) => ({
      contents: await withShortNames(readFileSync(path, 'utf8')),
    }));
  },
};
