import { rollup } from 'rollup';
import { withShortNames } from './short-names.js';

const USED = ['parseEvents', 'getScalarValue', 'EVENT_ID', 'SCALAR_STYLE', 'COLLECTION_STYLE'];
// js-yaml builds its schemas with these when it is imported. yamlfold uses none of the schemas.
const PURE = [
  'defineScalarTag',
  'defineSequenceTag',
  'defineMappingTag',
  'Schema',
  'CORE_SCHEMA',
  'YAML11_SCHEMA',
  'RegExp',
  'String',
];

/** Has Rollup tree-shake js-yaml, because esbuild cannot be told that a module's own functions are pure. */
export const withoutUnusedExports = {
  name: 'without-unused-exports',
  setup(bundler) {
    bundler.onLoad({ filter: /js-yaml\.mjs$/ }, async ({ path }) => {
      const entry = `export { ${USED.join(', ')} } from ${JSON.stringify(path)};`;
      const bundle = await rollup({
        input: 'entry',
        plugins: [{ name: 'entry', resolveId: (id) => id, load: (id) => (id === 'entry' ? entry : null) }],
        treeshake: { manualPureFunctions: PURE, propertyReadSideEffects: false },
      });
      return { contents: await withShortNames((await bundle.generate({ format: 'es' })).output[0].code) };
    });
  },
};
