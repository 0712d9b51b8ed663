// Compiling code is most of a start, so the package is cut into parts that load when a function of theirs is first
// called. The source knows nothing of this: an import of a module below becomes a stub that forwards to its part.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';

export const PARTS = {
  parser: ['yaml/compose', 'yaml/parse'],
  writer: ['write/dump', 'write/edit'],
  features: [
    ...['explain', 'override', 'runtime', 'validate'].map((name) => `config/${name}`),
    ...['argv', 'outside', 'tags'].map((name) => `layers/${name}`),
    ...['apply-schema', 'inherit', 'interpolate', 'place'].map((name) => `section/${name}`),
    ...['live/reload', 'live/watch', 'schema/schema', 'secrets/redact', 'secrets/secrecy', 'tree/spelling'],
  ],
};

export const sourceOf = (module) => resolve(`src/${module}.ts`);

/** A constant gets no stub, so importing one across parts fails the build. */
function stubsOf(file, part) {
  const exported = [...readFileSync(file, 'utf8').matchAll(/^export (?:async )?(function|class) (\w+)/gm)];
  const stub = ([, kind, name]) =>
    `export function ${name}(...all) { return ${kind === 'class' ? 'new ' : ''}(loadPart('${part}').${name})(...all); }`;
  return exported.map(stub).join('\n');
}

/** Leaves these parts out of a bundle. */
export function forwardTo(...parts) {
  const partOf = new Map(parts.flatMap((part) => PARTS[part].map((module) => [sourceOf(module), part])));
  return {
    name: 'forward-to-parts',
    setup(bundler) {
      bundler.onLoad({ filter: /\.ts$/ }, ({ path }) =>
        partOf.has(path) ? { contents: stubsOf(path, partOf.get(path)) } : undefined,
      );
    },
  };
}

/**
 * The `loadPart` that stubs call. It is a banner, because each `require` must reach a user's bundler as it is written.
 * An ES module uses `createRequire`, since importing a CommonJS file would start Node's slow lexer for those.
 * Its `import.meta` stands after a space, so that tools which guess a format from the text see an ES module.
 */
export function loaderBanner(format, folder, parts) {
  const cases = parts.map((part) => `part === '${part}' ? require('${folder}/${part}.cjs') : `).join('');
  const load =
    format === 'cjs'
      ? `return ${cases}undefined;`
      : `try {
    const here = import.meta.url;
    return process.getBuiltinModule('module').createRequire(here)('${folder}/' + part + '.cjs');
  } catch (error) { if (typeof require === 'undefined') throw error; return ${cases}undefined; }`;
  return `${format === 'cjs' ? "'use strict';\n" : ''}const loadedParts = {};
function requirePart(part) { ${load} }
function loadPart(part) { return (loadedParts[part] ??= requirePart(part)); }`;
}

/**
 * Takes Node's own modules from `process.getBuiltinModule`. Importing `node:fs` evaluates all its lazy getters, and
 * requiring it breaks in a user's ESM bundle.
 */
export const builtIns = {
  name: 'built-ins',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:/ }, ({ path }) => ({ path, namespace: 'built-in' }));
    bundler.onLoad({ filter: /./, namespace: 'built-in' }, ({ path }) => {
      const names = Object.keys(process.getBuiltinModule(path));
      const lines = names.map((name) => `export const ${name} = /* @__PURE__ */ member('${name}');`);
      return { contents: `const member = (name) => process.getBuiltinModule('${path}')[name];\n${lines.join('\n')}` };
    });
  },
};
