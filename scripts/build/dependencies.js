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
 * them plain methods that collect what they would have yielded. `lex` and `parse` return that list, so they are
 * still iterables of the same tokens.
 */
export const withoutGenerators = {
  name: 'without-generators',
  setup(bundler) {
    bundler.onLoad({ filter: /yaml.browser.dist.parse.(?:lexer|parser)\.js$/ }, ({ path }) => {
      const [name, method] = path.endsWith('lexer.js') ? ['Lexer', 'lex'] : ['Parser', 'parse'];
      const plain = readFileSync(path, 'utf8')
        .replace(/^ {4}\*(?=\w+\()/gm, '    ')
        .replace(/\byield\* /g, '')
        .replace(/^( +)yield ([^;]+);/gm, '$1this.yielded.push($2);');
      const collector = `const run = ${name}.prototype.${method};
        ${name}.prototype.${method} = function (source) { this.yielded = []; run.call(this, source); return this.yielded; };`;
      return { contents: plain + collector };
    });
  },
};

/** A bundler cannot drop a method. These are the ones for building, changing and printing a document. */
export const withoutWritingMethods = {
  name: 'without-writing-methods',
  setup(bundler) {
    const method =
      /^ {4}(?:static )?(?:clone|create(?:Alias|Node|Pair)|from|\w+In|toJS(?:ON)?|toString|tagString|resolve(?=\(doc))\(.*\{\n[^]*?^ {4}\}\n/gm;
    bundler.onLoad({ filter: /yaml.browser.dist.(?:doc|nodes).\w+\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace(method, ''),
    }));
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
