// Runs the loading tests again with a `cache` option on every config: an empty one, or one that holds their files.
import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, vi } from 'vitest';

// This file runs again for each test file, but a shared module keeps the first mock. The variable gives every mock the
// current directory.
process.env.CACHES_DIR = mkdtempSync(join(tmpdir(), 'yamlfold-cache-'));
afterAll(() => rmSync(process.env.CACHES_DIR, { recursive: true }));

vi.mock('yamlfold', async (importOriginal) => {
  const real = await importOriginal();

  function warm(dir, { yaml, limits, profile, extension }, cache) {
    // The tests count the calls of their own tags.
    const tags = Object.fromEntries(Object.keys(yaml?.tags ?? {}).map((name) => [name, (value) => value]));
    try {
      real.validate(
        real.createConfig(dir, {
          yaml: { ...yaml, tags },
          limits,
          profile,
          extension,
          cache,
          onWarning() {},
          onNotice() {},
        }),
      );
    } catch (error) {
      if (!(error instanceof real.ConfigError)) throw error;
    }
  }

  function createConfig(dir, options = {}) {
    if (options?.constructor !== Object) return real.createConfig(dir, options);
    const cache = join(process.env.CACHES_DIR, randomUUID());
    if (process.env.CACHE === 'warm') warm(dir, options, cache);
    return real.createConfig(dir, { cache, ...options });
  }
  return { ...real, createConfig };
});
