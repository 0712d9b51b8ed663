// The package has two builds of the same source. CONTRIBUTING.md says why, under "The build".
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { build } from 'esbuild';
import { defineConfig, type Options } from 'tsup';
import manifest from './package.json' with { type: 'json' };

const PUBLIC = {
  index: 'src/index.ts',
  'node-config': 'src/integrations/node-config/index.ts',
  sops: 'src/integrations/sops/index.ts',
  etcd: 'src/integrations/etcd/index.ts',
  zod: 'src/integrations/zod/index.ts',
};

/** The folders that the source imports as `#core`, `#features/schema` and so on. For Node, each becomes one file. */
const PARTS = ['formats', 'features', 'operations']
  .flatMap((group) =>
    readdirSync(`src/${group}`, { recursive: true }).map((name) => `${group}/${name}`.replaceAll('\\', '/')),
  )
  .filter((folder) => existsSync(`src/${folder}/index.ts`))
  .concat('core');
const fileOf = (part: string): string => part.replaceAll('/', '-');
const entriesOf = (parts: string[]) => Object.fromEntries(parts.map((part) => [fileOf(part), `src/${part}/index.ts`]));

/** Every other library is a real dependency. THIRD-PARTY-LICENSES.txt covers those that are copied into the package. */
const INLINED = [
  'js-yaml', // Every start needs it, and only its event parser.
  'dotenv', // It requires fs, which breaks a Worker.
  'leven', // It ships no CommonJS, which jest needs.
  '@noble/ciphers', // The same.
];

const EMPTY = './src/platform/host/empty-module.ts';
const FOR_DOTENV = { fs: EMPTY, os: EMPTY, path: EMPTY, url: EMPTY };

const common: Options = {
  target: 'node20',
  noExternal: INLINED,
  external: ['#chokidar'],
  // js-yaml builds its schemas when it is imported, and we use none of them. Do not list a function that our code calls:
  // Rollup also drops each call of a method on what such a function returns.
  treeshake: {
    manualPureFunctions: [
      'defineScalarTag',
      'defineSequenceTag',
      'defineMappingTag',
      'Schema',
      'CORE_SCHEMA',
      'YAML11_SCHEMA',
    ],
    propertyReadSideEffects: false,
  },
};

/** Parts require each other by relative paths, which Node resolves sooner than the `imports` of package.json. */
function forNode(entry: Options['entry'], { alias = {}, ...options } = {}): Options {
  return {
    ...common,
    entry,
    format: 'cjs',
    define: { 'import.meta.url': 'undefined' },
    esbuildOptions(esbuild) {
      esbuild.external = [...PARTS.map(fileOf), 'on-demand', 'portable'].map((name) => `./${name}.cjs`);
      esbuild.alias = {
        ...FOR_DOTENV,
        ...Object.fromEntries(PARTS.map((part) => [`#${part}`, `./${fileOf(part)}.cjs`])),
        '#on-demand': './on-demand.cjs',
        // Node has its own paths and deep equality, so their replacements are loaded on demand too.
        '#portable': './on-demand.cjs',
        ...alias,
      };
    },
    ...options,
  };
}

/**
 * js-yaml spreads its options into its state. With the native spread, Node 20 optimizes the parser again for each file,
 * which makes 20 files 15% slower. This runs last, because its helper calls would keep js-yaml's unused code alive.
 */
async function replaceSpreadInParser(): Promise<void> {
  const file = 'dist/formats-yaml-parser.cjs';
  await build({ entryPoints: [file], outfile: file, allowOverwrite: true, supported: { 'object-rest-spread': false } });
}

// tsup's own `clean` would race with the other builds of the list.
rmSync('dist', { recursive: true, force: true });

export default defineConfig([
  forNode(
    { ...PUBLIC, ...entriesOf(PARTS), portable: 'src/platform/host/portable.ts' },
    { publicDir: 'src/esm-entries', onSuccess: replaceSpreadInParser },
  ),
  // Tree shaking would replace each `require` with a helper that bundlers cannot follow.
  forNode(['src/on-demand.cts'], { treeshake: false, alias: { '#portable': './portable.cjs' } }),
  forNode({ cli: 'src/cli/main.ts' }, { format: 'esm', define: { VERSION: JSON.stringify(manifest.version) } }),

  // For bundlers and hosts without Node: ES modules with static imports, from which unused code can be dropped.
  {
    ...common,
    entry: { ...PUBLIC, 'no-chokidar': 'src/platform/host/no-chokidar.ts' },
    outDir: 'dist/esm',
    format: 'esm',
    // yaml's build for Node requires `process`, which breaks an ES module bundle, and its `exports` hide the other build.
    noExternal: [...INLINED, 'yaml'],
    platform: 'neutral',
    esbuildOptions(esbuild) {
      esbuild.alias = FOR_DOTENV;
    },
  },

  { entry: PUBLIC, format: ['esm', 'cjs'], dts: { only: true, compilerOptions: { ignoreDeprecations: '6.0' } } },
]);
