// Compiling code is most of a start, so the package is cut into a core and parts that load when a function of theirs is
// first called. The source knows nothing of this: an import of a module below becomes a stub that calls into its part.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';

/**
 * A part holds its modules and a copy of every other module that they import, but for those in `SHARED`. A usual start
 * needs only the first five, so anything rare that their modules import belongs in a later part.
 */
export const PARTS = {
  parser: ['yaml/parse'],
  json: ['yaml/json'],
  variables: ['variables/variable-set', 'section/name-table-of', 'section/match', 'section/variable-merger'],
  schemas: ['schema/schema', 'schema/run-schema', 'schema/dropped-keys', 'section/apply-schema', 'section/top-level'],
  validate: ['config/validate', 'tree/spelling'],
  // What only some files, options and schemas need.
  extras: [
    ...['yaml/tag', 'yaml/version-1-1', 'files/tags', 'files/subdirectories', 'files/secret-text'],
    ...['variables/argv', 'variables/dotenv', 'variables/secret-files', 'variables/known-keys'],
    ...['disk/overlay', 'files/no-location'],
    ...['schema/from-zod-3', 'schema/from-valibot', 'schema/describe-json-schema'],
  ],
  json5: ['yaml/json5'],
  code: ['node-config/code-files'],
  features: [
    ...['config/explain', 'config/override', 'config/redacted', 'config/runtime', 'store/not-found'],
    ...['files/encrypted', 'files/includes', 'live/fetch-sources', 'live/reload', 'live/watch'],
    ...['secrets/redact', 'secrets/secrecy', 'section/inherit', 'section/interpolate', 'section/schema-error'],
    ...['section/template', 'section/choose-branches', 'store/missing-key', 'lint/references', 'lint/secret-paths'],
    ...['write/check-write', 'write/target'],
  ],
  yaml: ['write/dump', 'write/edit', 'yaml/full-parse'],
  // It takes nothing from the core, so the small entry points, which have none, can call it.
  helpers: ['host/portable', 'tree/spelling'],
};

/** What the core needs anyway, and hands to each part, so that it is compiled once. */
const SHARED = [
  ...['error', 'host/path', 'files/merge-layers'],
  ...['tree/limits', 'tree/merge', 'tree/node', 'tree/path', 'tree/plain'],
];

export const sourceOf = (module) => resolve(`src/${module}.ts`);

const exportsOf = (file) =>
  [...readFileSync(file, 'utf8').matchAll(/^export (?:async )?(function|class|const) (\w+)/gm)].map(
    ([, kind, name]) => ({ kind, name }),
  );
const namesOf = (file) =>
  exportsOf(file)
    .map(({ name }) => name)
    .join(', ');

/** A constant gets no stub, so importing one across parts fails the build. */
function stubsOf(file, part, isInCore) {
  const shares = isInCore && part !== 'helpers';
  const load = `loadPart('${part}'${shares ? ', share' : ''})`;
  const stubs = exportsOf(file)
    .filter(({ kind }) => kind !== 'const')
    .map(
      ({ kind, name }) =>
        `export function ${name}(...all) { return ${kind === 'class' ? 'new ' : ''}(${load}.${name})(...all); }`,
    );
  return [shares ? "import { share } from 'shared:';" : '', ...stubs].join('\n');
}

/** The module by which the core gathers what it shares. */
function sharedModule() {
  const files = SHARED.map(sourceOf);
  const imports = files.map((file) => `import { ${namesOf(file)} } from ${JSON.stringify(file)};`);
  return `${imports.join('\n')}\nexport const share = () => ({ ${files.map(namesOf).join(', ')} });`;
}

/** Leaves all parts but `own` out of a bundle, and out of a part what the core shares. */
export function forwardToParts(own) {
  const others = Object.entries(PARTS).filter(([part]) => part !== own);
  const partOf = new Map(others.flatMap(([part, modules]) => modules.map((module) => [sourceOf(module), part])));
  const standIn = (path) => {
    if (PARTS[own]?.map(sourceOf).includes(path)) return undefined;
    if (partOf.has(path)) return stubsOf(path, partOf.get(path), !own);
    return own && SHARED.map(sourceOf).includes(path) && `export const { ${namesOf(path)} } = fromCore;`;
  };
  return {
    name: 'forward-to-parts',
    setup(bundler) {
      bundler.onResolve({ filter: /^shared:$/ }, () => ({ path: 'shared', namespace: 'shared' }));
      bundler.onLoad({ filter: /^/, namespace: 'shared' }, () => ({ contents: sharedModule(), resolveDir: '.' }));
      bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
        const contents = standIn(path);
        return contents ? { contents } : undefined;
      });
    },
  };
}

/**
 * A part is a function, and gets `loadPart` from whoever loads it, so it still finds the others if a bundler has moved or
 * renamed it. The brackets make V8 compile it at once, where it would otherwise read it twice.
 */
export const PART_BANNER = `'use strict';\nmodule.exports = (function (loadPart, fromCore) {\nconst module = {};`;
export const PART_FOOTER = `return module.exports;\n});`;

/**
 * The `loadPart` of an entry point. It is a banner, because each path must reach a user's bundler as it is written.
 * An ES module uses `createRequire`, since importing a CommonJS file would start Node's slow lexer for those. ncc copies
 * the files that it names by URL, and esbuild follows its `require`. Its `import.meta` stands after a space, so that
 * tools which guess a format from the text see an ES module.
 */
export function loaderBanner(format) {
  const choose = (load) =>
    `${Object.keys(PARTS)
      .map((part) => `\n    part === '${part}' ? ${load(`'./parts/${part}.cjs'`)} :`)
      .join('')} undefined`;
  const required = `return (${choose((path) => `require(${path})`)});`;
  const imported = `try {
    const url = ${choose((path) => `new URL(${path}, import.meta.url)`)};
    const { createRequire } = process.getBuiltinModule('module');
    return createRequire(url)(process.getBuiltinModule('url').fileURLToPath(url));
  } catch (error) {
    if (typeof require === 'undefined') throw error;
    ${required}
  }`;
  return `${format === 'cjs' ? "'use strict';\n" : ''}const loadedParts = {};
function requirePart(part) {
  ${format === 'cjs' ? required : imported}
}
function loadPart(part, share) {
  return (loadedParts[part] ??= requirePart(part)((other) => loadPart(other, share), share?.()));
}`;
}
