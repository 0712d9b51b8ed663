// The parts hold copies of a few dependencies. As installed, yaml alone takes longer to import than a whole start.
import { readdirSync, readFileSync } from 'node:fs';

const COPIED_PACKAGES = ['yaml', 'deepmerge', 'leven', 'dotenv'];

/** Puts an empty module in the place of each that matches, for code that yamlfold never calls. */
export function leaveOut(filter) {
  return {
    name: 'leave-out',
    setup(bundler) {
      bundler.onResolve({ filter }, () => ({ path: 'nothing', namespace: 'left-out' }));
      bundler.onLoad({ filter: /./, namespace: 'left-out' }, () => ({ contents: 'module.exports = {};' }));
    },
  };
}

/**
 * yaml's lexer and parser are generators nested several deep, and resuming them takes most of their time. This makes
 * them plain methods that collect what they would have yielded. The public ones return that list, so they are still
 * iterables of the same tokens.
 */
export const withoutGenerators = {
  name: 'without-generators',
  setup(bundler) {
    bundler.onLoad({ filter: /yaml.browser.dist.parse.(?:lexer|parser)\.js$/ }, ({ path }) => {
      const [name, methods] = path.endsWith('lexer.js') ? ['Lexer', ['lex']] : ['Parser', ['next', 'end']];
      const plain = readFileSync(path, 'utf8')
        .replace(/^ {4}\*(?=\w+\()/gm, '    ')
        .replace(/\byield\* /g, '')
        .replace(/^( +)yield ([^;]+);/gm, '$1this.yielded.push($2);');
      const collectors = methods.map(
        (method) => `{
          const run = ${name}.prototype.${method};
          ${name}.prototype.${method} = function (source) { this.yielded = []; run.call(this, source); return this.yielded; };
        }`,
      );
      return { contents: plain + collectors.join('\n') };
    });
  },
};

export function notices() {
  const notice = (name) => {
    const folder = `node_modules/${name}`;
    const { version } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
    return `${name} ${version}\n\n${readFileSync(`${folder}/${licence}`, 'utf8')}`;
  };
  return COPIED_PACKAGES.map(notice).join('\n\n');
}
