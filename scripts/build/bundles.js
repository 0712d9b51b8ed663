// All of dist/ but the entry points for Node and their types, which tsup makes.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { builtIns } from './built-ins.js';
import { forwardToParts, PART_BANNER, PART_FOOTER, PARTS, sourceOf } from './parts.js';
import { shortNames } from './short-names.js';
import { withoutUnusedExports } from './unused-exports.js';

export const ENTRIES = {
  index: 'src/index.ts',
  'node-config': 'src/node-config/index.ts',
  sops: 'src/sops/index.ts',
  etcd: 'src/etcd/index.ts',
  zod: 'src/zod/index.ts',
};

/** Copied into dist/ unchanged. As installed, yaml alone takes longer to import than a whole start. */
export const COPIED = [
  '@noble/ciphers',
  'bech32',
  'commander',
  'deepmerge',
  'dequal',
  'dotenv',
  'js-yaml',
  'json5',
  'leven',
  'pathe',
  'yaml',
];

/** No string may span lines, as a template literal can, because a bundler that indents the module would change it. */
export const OUTPUT = { legalComments: 'none', supported: { 'template-literal': false } };

/**
 * Node prints a line of code above an uncaught error, so the bundles that hold public functions keep one statement to a line.
 * The others drop their white space to keep the install small. All keep our names.
 */
const COMPACT = { minifyWhitespace: true, minifySyntax: true, lineLimit: 72 };
const READABLE_PARTS = ['validate', 'features'];

// On the neutral platform, yaml resolves to its build of ES modules, from which unused code can be dropped.
const COMMON = {
  ...OUTPUT,
  bundle: true,
  platform: 'neutral',
  mainFields: ['main'],
  target: 'node20',
  external: ['#chokidar', 'jiti', 'zod'],
  // A part has no `import.meta`, and the one place that asks for it then falls back on `__filename`.
  logOverride: { 'empty-import-meta': 'silent' },
};

const versionOf = (folder) => JSON.parse(readFileSync(`${folder}/package.json`, 'utf8')).version;

function part(name) {
  const contents = PARTS[name].map((module) => `export * from ${JSON.stringify(sourceOf(module))};`).join('\n');
  return build({
    ...COMMON,
    ...(!READABLE_PARTS.includes(name) && COMPACT),
    stdin: { contents, resolveDir: '.' },
    outfile: `dist/parts/${name}.cjs`,
    format: 'cjs',
    // js-yaml spreads its options into its state. Node 20 then gives each file's state a new hidden class, and the
    // optimised parser is thrown away again and again. js-yaml's own CommonJS build has the same target.
    supported: { ...OUTPUT.supported, 'object-rest-spread': name !== 'parser' },
    banner: { js: PART_BANNER },
    footer: { js: PART_FOOTER },
    plugins: [builtIns, withoutUnusedExports, shortNames, forwardToParts(name)],
  });
}

/** Plain ES modules with static imports, which bundlers get by the `module` condition. The command line shares them. */
function plainModules() {
  const entries = Object.entries(ENTRIES).map(([name, file]) => [`plain/${name}`, file]);
  return build({
    ...COMMON,
    ...COMPACT,
    entryPoints: {
      ...Object.fromEntries(entries),
      'plain/no-chokidar': 'src/host/no-chokidar.ts',
      cli: 'src/cli/main.ts',
    },
    outdir: 'dist',
    chunkNames: 'plain/shared-[hash]',
    format: 'esm',
    splitting: true,
    define: { VERSION: JSON.stringify(versionOf('.')) },
    plugins: [builtIns, withoutUnusedExports, shortNames],
  });
}

/** Joins the strings that esbuild broke to keep to its line limit, and drops indentation and comments, which are an eighth of the size. */
function tidy() {
  for (const name of readdirSync('dist', { recursive: true }).filter((each) => /\.c?js$/.test(each))) {
    const text = readFileSync(`dist/${name}`, 'utf8');
    writeFileSync(`dist/${name}`, text.replaceAll('\\\n', '').replace(/^ *(?:\/\/ .*)?\n|^ +/gm, ''));
  }
}

function notice(name) {
  const folder = `node_modules/${name}`;
  const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
  return `${name} ${versionOf(folder)}\n\n${readFileSync(`${folder}/${licence}`, 'utf8')}`;
}

export async function buildBundles() {
  await Promise.all([...Object.keys(PARTS).map(part), plainModules()]);
  tidy();
  writeFileSync('dist/NOTICES.txt', COPIED.map(notice).join('\n\n'));
}
