// Each bundler builds a program of the project `from` into `to`, and returns the file to run.
import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { run } from '../projects.js';

export const BUNDLER_PACKAGES = [
  ...['rollup@4', '@rollup/plugin-node-resolve@16', '@rollup/plugin-commonjs@29'],
  ...['@vercel/ncc@0.38', '@vercel/nft@0.29', 'webpack@5', 'webpack-cli@6', 'vite@7'],
];

const bundleIn = (to, format) => join(to, format === 'cjs' ? 'bundle.cjs' : 'bundle.mjs');

// With conditions of its own, esbuild drops the condition `module`, and takes the fallback entry.
const esbuild = (format, conditions) => (from, program, to) => {
  const outfile = bundleIn(to, format);
  const entryPoints = [join(from, program)];
  buildSync({ entryPoints, outfile, bundle: true, platform: 'node', format, conditions, logLevel: 'error' });
  return outfile;
};

const rollup = (format) => (from, program, to) => {
  const plugins = ['-p', 'node-resolve={exportConditions:["node"]}', '-p', 'commonjs'];
  run(from, 'npx', 'rollup', program, '-f', format, '-o', bundleIn(to, format), '--inlineDynamicImports', ...plugins);
  return bundleIn(to, format);
};

function ncc(from, program, to) {
  run(from, 'npx', 'ncc', 'build', program, '-o', to, '--no-cache');
  return join(to, program.replace(/^\w+/, 'index'));
}

function webpack(from, program, to) {
  run(from, 'npx', 'webpack', `./${program}`, '--mode', 'production', '--target', 'node', '-o', to);
  return join(to, 'main.js');
}

function vite(from, program, to) {
  writeFileSync(join(from, 'vite.config.mjs'), 'export default { ssr: { noExternal: true } };');
  run(from, 'npx', 'vite', 'build', '--ssr', program, '--outDir', to);
  return join(to, program);
}

/** No bundle: the files that Vercel's tracer finds are copied, as they are for a serverless function. */
function traced(from, program, to) {
  const trace = `require('@vercel/nft').nodeFileTrace(['${program}']).then(({ fileList }) => console.log([...fileList].join()))`;
  for (const file of run(from, process.execPath, '-e', trace).trim().split(','))
    cpSync(join(from, file), join(to, file));
  return join(to, program);
}

export const BUNDLERS = [
  ['esbuild as ESM', esbuild('esm')],
  ['esbuild as CommonJS', esbuild('cjs')],
  ['esbuild as ESM, no conditions', esbuild('esm', [])],
  ['esbuild as CommonJS, no conditions', esbuild('cjs', [])],
  ['esbuild as ESM, with the condition production', esbuild('esm', ['production'])],
  ['esbuild as CommonJS, from CommonJS, no conditions', esbuild('cjs', []), 'all.cjs'],
  ["Vercel's file tracer", traced],
  ['Rollup as ESM', rollup('es')],
  ['Rollup as CommonJS', rollup('cjs')],
  ['ncc', ncc],
  ['ncc, from CommonJS', ncc, 'all.cjs'],
  ['webpack', webpack],
  ['Vite SSR', vite],
];

/** Builds a Next project, and moves its standalone output away from the project's `node_modules`. */
export function nextStandalone(from, to, ...flags) {
  rmSync(join(from, '.next'), { recursive: true, force: true });
  run(from, 'npx', 'next', 'build', ...flags);
  cpSync(join(from, '.next/standalone'), to, { recursive: true, verbatimSymlinks: true });
}
