import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { configDefaults, defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

/** The tests of loading, which run again with embedded files, a cold cache and a warm cache. */
const LOADING = [
  'core/files',
  'core/merging',
  'core/reading',
  'core/runtime',
  'formats/yaml',
  'features/references/references',
  'features/schema/schemas',
  'features/secrets/secrets',
  'features/tags/tags',
  'features/variables/environment',
  'operations/explain',
].map((name) => `test/${name}.test.ts`);

// These need more than a newcomer has, so each has a script of its own. They lie among the other tests, so a run of a
// folder leaves them out unless --project names them.
const DEMANDING = ['root', 'programs'];
const filesOf = (project: string) => `test/**/*.${project}.test.ts`;
const isNamed = (project: string) => process.argv.some((word) => word === project || word === `--project=${project}`);

/** With no earlier run to go by, vitest starts the largest files first. The slowest is small, and would end alone. */
class SlowestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    const rank = ({ moduleId }: TestSpecification) => (moduleId.endsWith('/limits.test.ts') ? 0 : 1);
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

const source = fileURLToPath(new URL('src', import.meta.url));

export default defineConfig({
  // For the few tests that import from src/. These are the `paths` of tsconfig.json.
  resolve: {
    alias: [
      { find: '#on-demand', replacement: `${source}/on-demand.ts` },
      { find: '#portable', replacement: `${source}/platform/host/portable.ts` },
      { find: /^#(core|\w+\/[\w/-]+)$/, replacement: `${source}/$1/index.ts` },
    ],
  },
  // Without this condition, a test would get the build for bundlers and not the one that Node takes.
  ssr: { resolve: { conditions: ['node', 'module-sync'] } },
  test: {
    // Tests import the built package, and Node loads it as it would for a user.
    server: { deps: { external: [/\/dist\//] } },
    testTimeout: 60_000,
    hookTimeout: 120_000,
    unstubEnvs: true,
    // The default leaves one core free, which is half of a small machine.
    maxWorkers: availableParallelism(),
    // A worker keeps its modules from one file to the next, so a test must undo what it changes in the process.
    isolate: false,
    sequence: { sequencer: SlowestFirst },
    projects: [
      {
        extends: true,
        test: {
          name: 'plain',
          include: ['test/**/*.test.ts'],
          exclude: [...configDefaults.exclude, ...DEMANDING.map(filesOf)],
          typecheck: { enabled: true, include: ['test/**/*.test-d.ts'], tsconfig: 'test/tsconfig.json' },
        },
      },
      {
        extends: true,
        test: {
          name: 'embedded',
          include: LOADING,
          env: { EMBEDDED: 'yes' },
          setupFiles: ['test/support/with-embedded.ts'],
        },
      },
      ...['cold', 'warm'].map((state) => ({
        extends: true,
        test: {
          name: `${state} cache`,
          include: LOADING,
          env: { CACHE: state },
          setupFiles: ['test/support/with-cache.ts'],
        },
      })),
      ...DEMANDING.filter(isNamed).map((name) => ({ extends: true, test: { name, include: [filesOf(name)] } })),
    ],
  },
});
