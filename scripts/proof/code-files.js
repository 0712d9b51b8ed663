// A TypeScript config, read by node-config under ts-node and by yamlfold, at the first load and at a reload.
import { project, run } from '../projects.js';

const FILES = {
  'tsconfig.json': JSON.stringify({
    compilerOptions: { module: 'commonjs', target: 'es2022', esModuleInterop: true, resolveJsonModule: true },
  }),
  'lib.cjs': 'module.exports = { host: "h" };',
  'config/data.json': '{"n": 1}',
  'config/parts/level.ts': 'export enum Level { Low = 1 }',
  'config/default.ts': `import path from 'node:path';
    import dotenv from 'dotenv';
    import db from '../lib.cjs';
    import data from './data.json';
    import { Level } from './parts/level';
    export default { dir: path.basename(__dirname), parsed: dotenv.parse('A=1'), db, data, level: Level.Low, id: process.env.ID };`,
  'config/development.ts':
    "export default { own: require('./data.json').n as number, dir: path(__filename) };\nfunction path(file: string) { return file.slice(-14); }",
  'theirs.cjs': "require('ts-node/register/transpile-only'); console.log(JSON.stringify(require('config')));",
  'ours.cjs': `const { reload } = require('yamlfold');
    const { asNodeConfig, fromNodeConfig } = require('yamlfold/node-config');
    const config = fromNodeConfig();
    console.log(JSON.stringify(asNodeConfig(config)));
    process.env.OTHER = 'changed';
    reload(config);
    console.log(JSON.stringify(asNodeConfig(config)));`,
};

/** Returns a function that gives the action and the expected text of a check, for one version of Node. */
export function codeFilesOn(tarball) {
  const dir = project('code-files', FILES, [tarball, 'config@3.3.12', 'ts-node@10', 'typescript@5.4', 'dotenv@16']);
  return (node) => [() => run(dir, node, 'ours.cjs'), run(dir, node, 'theirs.cjs').repeat(2)];
}
