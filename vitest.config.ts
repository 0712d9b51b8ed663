import { defineConfig } from 'vitest/config';

const LOADING = 'test/{environment,files,merging,origins,reading,references,runtime,schemas,secrets,tags,yaml}.test.ts';

export default defineConfig({
  test: {
    // Tests import the built package, and Node loads it as it would for a user.
    server: { deps: { external: [/\/dist\//] } },
    testTimeout: 60_000,
    hookTimeout: 120_000,
    unstubEnvs: true,
    projects: [
      {
        extends: true,
        test: {
          name: 'plain',
          include: ['test/*.test.ts'],
          typecheck: { enabled: true, include: ['test/**/*.test-d.ts'], tsconfig: 'test/tsconfig.json' },
        },
      },
      { extends: true, test: { name: 'embedded', include: [LOADING], env: { EMBEDDED: 'yes' } } },
      // These need more than a newcomer has, so each has a script of its own.
      ...['root', 'programs'].map((name) => ({ extends: true, test: { name, include: [`test/${name}/*.test.ts`] } })),
      ...['cold', 'warm'].map((state) => ({
        extends: true,
        test: {
          name: `${state} cache`,
          include: [LOADING],
          env: { CACHE: state },
          setupFiles: ['test/support/with-cache.ts'],
        },
      })),
    ],
  },
});
