// All of dist/ but the two entry points and their types, which tsup makes.
import { readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { leaveOut, notices, withoutGenerators, withoutWritingMethods } from './dependencies.js';
import { builtIns, forwardTo, loaderBanner, PARTS, sourceOf } from './parts.js';

/** Node prints the line that threw above an uncaught error, so even minified lines must be short. */
export const LINE_LIMIT = 100;

// On the neutral platform, yaml resolves to its build of ES modules, from which unused code can be dropped.
const COMMON = {
  bundle: true,
  platform: 'neutral',
  mainFields: ['main'],
  target: 'node20',
  minify: true,
  lineLimit: LINE_LIMIT,
  sourcemap: true,
  sourcesContent: false,
  external: ['chokidar', 'commander', 'jiti'],
};
const DOTENV_FILE_ACCESS = /^(?:fs|os|path|url)$/;
const YAML_WRITING =
  /\/(?:stringify\w*|foldFlowLines|toJS|addPairToJSMap|applyReviver|createNode|cst-(?:stringify|scalar|visit)|visit|log)\.js$/;

function part(name) {
  const isParser = name === 'parser';
  return build({
    ...COMMON,
    stdin: {
      contents: PARTS[name].map((module) => `export * from ${JSON.stringify(sourceOf(module))};`).join('\n'),
      resolveDir: '.',
    },
    outfile: `dist/parts/${name}.cjs`,
    format: 'cjs',
    banner: { js: isParser ? "'use strict';" : loaderBanner('cjs', '.', ['parser']) },
    plugins: [
      builtIns,
      ...(isParser
        ? [withoutGenerators, withoutWritingMethods, leaveOut(YAML_WRITING)]
        : [forwardTo('parser'), leaveOut(DOTENV_FILE_ACCESS)]),
    ],
  });
}

function commandLine() {
  return build({
    ...COMMON,
    entryPoints: ['src/cli/main.ts'],
    outfile: 'dist/cli.js',
    format: 'esm',
    banner: { js: loaderBanner('esm', './parts', ['parser']) },
    define: { VERSION: JSON.stringify(JSON.parse(readFileSync('package.json', 'utf8')).version) },
    plugins: [builtIns, forwardTo('parser'), leaveOut(DOTENV_FILE_ACCESS)],
  });
}

/** Bundlers get the CommonJS build, by the `module` condition, because all of them can follow its `require` calls. */
function entryForBundlers() {
  const names = [...readFileSync('src/index.ts', 'utf8').matchAll(/^export \{ (.*) \}/gm)].map(([, each]) => each);
  writeFileSync('dist/for-bundlers.js', `export { ${names.join(', ')} } from './index.cjs';\n`);
}

export async function buildBundles() {
  await Promise.all([...Object.keys(PARTS).map(part), commandLine()]);
  entryForBundlers();
  writeFileSync('dist/NOTICES.txt', notices());
}
