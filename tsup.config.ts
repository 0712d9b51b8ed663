import { defineConfig } from 'tsup';
import { builtIns } from './scripts/build/built-ins.js';
import { buildBundles, COPIED, ENTRIES, OUTPUT } from './scripts/build/bundles.js';
import { forwardToParts, loaderBanner } from './scripts/build/parts.js';
import { shortNames } from './scripts/build/short-names.js';

export default defineConfig({
  entry: ENTRIES,
  format: ['esm', 'cjs'],
  target: 'node20',
  clean: true,
  splitting: false,
  removeNodeProtocol: false,
  noExternal: COPIED,
  external: ['#chokidar'],
  dts: { compilerOptions: { ignoreDeprecations: '6.0' } },
  esbuildPlugins: [builtIns, shortNames, forwardToParts()],
  esbuildOptions(options, { format }) {
    Object.assign(options, OUTPUT, { banner: { js: loaderBanner(format) } });
  },
  onSuccess: buildBundles,
});
