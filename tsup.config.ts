import { defineConfig } from 'tsup';
import manifest from './package.json' with { type: 'json' };

const entry = {
  index: 'src/index.ts',
  'node-config': 'src/integrations/node-config/index.ts',
  sops: 'src/integrations/sops/index.ts',
  etcd: 'src/integrations/etcd/index.ts',
  zod: 'src/integrations/zod/index.ts',
};
const common = {
  target: 'node20',
  external: ['#chokidar'],
  define: { VERSION: JSON.stringify(manifest.version) },
  esbuildOptions(options) {
    options.alias = Object.fromEntries(
      ['fs', 'os', 'path', 'url'].map((name) => [name, './src/platform/host/empty-module.ts']),
    );
  },
};

export default defineConfig([
  { ...common, entry, format: ['esm', 'cjs'], dts: { compilerOptions: { ignoreDeprecations: '6.0' } } },
  { ...common, entry: { cli: 'src/cli/main.ts' }, format: 'esm' },
  {
    ...common,
    entry: { ...entry, 'no-chokidar': 'src/platform/host/no-chokidar.ts' },
    outDir: 'dist/plain',
    format: 'esm',
    platform: 'neutral',
    noExternal: ['yaml'],
  },
]);
