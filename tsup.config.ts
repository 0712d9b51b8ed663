import { defineConfig } from 'tsup';
import { buildBundles, LINE_LIMIT } from './scripts/build/bundles.js';
import { builtIns, forwardTo, loaderBanner, PARTS } from './scripts/build/parts.js';

export default defineConfig({
  entry: ['src/index.ts'],
  format: ['esm', 'cjs'],
  target: 'node20',
  clean: true,
  splitting: false,
  removeNodeProtocol: false,
  minify: true,
  sourcemap: true,
  // It is a few lines long, and finding it in node_modules would take longer than running it.
  noExternal: ['deepmerge'],
  dts: { compilerOptions: { ignoreDeprecations: '6.0' } },
  esbuildPlugins: [builtIns, forwardTo(...Object.keys(PARTS))],
  esbuildOptions(options, { format }) {
    options.sourcesContent = false;
    options.lineLimit = LINE_LIMIT;
    options.banner = { js: loaderBanner(format, './parts', Object.keys(PARTS)) };
  },
  onSuccess: buildBundles,
});
