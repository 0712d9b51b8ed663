import { defineConfig } from 'tsup';
import { builtIns } from './scripts/build/built-ins.js';
import { buildBundles, COPIED, ENTRIES, MINIFY } from './scripts/build/bundles.js';
import { forwardToParts, loaderBanner } from './scripts/build/parts.js';

export default defineConfig({
  entry: ENTRIES,
  format: ['esm', 'cjs'],
  target: 'node20',
  clean: true,
  splitting: false,
  removeNodeProtocol: false,
  noExternal: COPIED,
  dts: { compilerOptions: { ignoreDeprecations: '6.0' } },
  esbuildPlugins: [builtIns, forwardToParts()],
  esbuildOptions(options, { format }) {
    Object.assign(options, MINIFY, { banner: { js: loaderBanner(format) } });
  },
  onSuccess: buildBundles,
});
