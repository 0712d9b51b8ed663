// Builds the dependencies that load on first use. As installed, yaml takes longer to import than all the rest of a
// cold start, and its calls to require() for Node's own modules break a user's ESM bundle.
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const COPIED_PACKAGES = ['yaml', 'deepmerge', 'leven', 'dotenv'];

/** Leaves `lazy.cjs` out of the bundle: only a real CommonJS file can require() lazily in both module systems. */
export const keepLazyImport = {
  name: 'keep-lazy-import',
  setup(bundler) {
    bundler.onResolve({ filter: /\/lazy\.cjs$/ }, () => ({ path: './lazy.cjs', external: true }));
  },
};

/** Puts an empty module in the place of each that matches, for code that yamlfold never calls. */
function leaveOut(filter) {
  return {
    name: 'leave-out',
    setup(bundler) {
      bundler.onResolve({ filter }, ({ path }) => ({ path, namespace: 'left-out' }));
      bundler.onLoad({ filter: /./, namespace: 'left-out' }, () => ({ contents: 'module.exports = {};' }));
    },
  };
}

function bundle(name, contents, plugins = []) {
  return build({
    stdin: { contents, resolveDir: '.' },
    outfile: `dist/vendor/${name}.cjs`,
    bundle: true,
    minify: true,
    format: 'cjs',
    platform: 'neutral',
    target: 'node20',
    plugins,
  });
}

function notice(name) {
  const folder = `node_modules/${name}`;
  const { version } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
  return `${name} ${version}\n\n${readFileSync(`${folder}/${licence}`, 'utf8')}`;
}

/** The command line is a bundle of its own, so that a program that imports the library loads none of it. */
export function buildCli() {
  return build({
    entryPoints: ['src/cli/main.ts'],
    outfile: 'dist/cli.js',
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    external: ['chokidar', 'commander', 'jiti'],
    define: { VERSION: JSON.stringify(JSON.parse(readFileSync('package.json', 'utf8')).version) },
    plugins: [keepLazyImport],
  });
}

export async function buildVendor() {
  await bundle('yaml-reader', `export { Composer, Lexer, Parser } from 'yaml';`);
  await bundle('yaml-writer', `export { Document, Pair, Scalar, YAMLMap, YAMLSeq } from 'yaml';`);
  await bundle('dotenv', `export { parse } from 'dotenv';`, [leaveOut(/^(?:fs|os|path|url)$/)]);
  copyFileSync('src/lazy.cjs', 'dist/lazy.cjs');
  writeFileSync('dist/vendor/NOTICES.txt', COPIED_PACKAGES.map(notice).join('\n\n'));
}
