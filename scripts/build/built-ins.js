import { isBuiltin } from 'node:module';

/**
 * Takes Node's own modules from `process.getBuiltinModule`. Importing `node:fs` evaluates all its lazy getters, and
 * requiring it breaks in a user's ESM bundle. On a host that lacks one, its members are undefined.
 */
export const builtIns = {
  name: 'built-ins',
  setup(bundler) {
    bundler.onResolve({ filter: /^[a-z_:]+$/ }, ({ path, kind }) =>
      isBuiltin(path) ? { path, namespace: kind === 'require-call' ? 'required' : 'imported' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'required' }, ({ path }) => ({
      contents: `module.exports = require('./src/host/built-in.ts').builtIn('${path}') ?? {};`,
      resolveDir: '.',
    }));
    bundler.onLoad({ filter: /./, namespace: 'imported' }, ({ path }) => {
      const names = Object.keys(process.getBuiltinModule(path));
      const lines = names.map((name) => `export const ${name} = /* @__PURE__ */ member('${name}');`);
      const head = `import { builtIn } from './src/host/built-in.ts';\nconst all = /* @__PURE__ */ builtIn('${path}');\nconst member = (name) => all?.[name];`;
      return { contents: [head, ...lines].join('\n'), resolveDir: '.' };
    });
  },
};
