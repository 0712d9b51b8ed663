import { defineConfig } from 'tsup';
import { buildCli, buildVendor, keepLazyImport } from './scripts/vendor.js';

export default defineConfig({
  entry: ['src/index.ts'],
  format: ['esm', 'cjs'],
  target: 'node20',
  clean: true,
  splitting: false,
  removeNodeProtocol: false,
  // Each is a few lines long, and finding it in node_modules would take longer than running it.
  noExternal: ['deepmerge', 'leven'],
  dts: { compilerOptions: { ignoreDeprecations: '6.0' } },
  esbuildPlugins: [keepLazyImport],
  onSuccess: async () => void (await Promise.all([buildVendor(), buildCli()])),
});
