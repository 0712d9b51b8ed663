// Test runners run a program in a realm of their own, whose errors, timers and globals are not Node's.
import { outputOf } from '../projects.js';
import { verdictOfOutput, WITH_DISK } from './verdict.js';

export const RUNNER_PACKAGES = ['jest@30', 'jest-environment-jsdom@30', 'vitest@4'];

const TESTS = `test('the scenario', async () => {
    console.log('answer: ' + (await scenario(yamlfold, z, { location: 'scenario' })));
  }, 60_000);
  test('a UTF-16 file', () => expect(yamlfold.createConfig('wide.yaml').word).toBe('größe'));`;

export const RUNNER_FILES = {
  'wide.yaml': Buffer.from('\uFEFFword: größe', 'utf16le'),
  'under-jest.test.js': `const [yamlfold, { z }, scenario] = ['yamlfold', 'zod', './scenario.cjs'].map((name) => require(name));
    ${TESTS}`,
  'under-vitest.test.mjs': `import { expect, test } from 'vitest'; import * as yamlfold from 'yamlfold'; import { z } from 'zod';
    import scenario from './scenario.cjs';
    ${TESTS}`,
};

export function runnerChecks(dir) {
  return [
    ['jest', 'jest', 'under-jest'],
    ['jest with jsdom', 'jest', 'under-jest', '--env=jsdom'],
    ["vitest's vmThreads", 'vitest', 'run', 'under-vitest', '--pool=vmThreads'],
  ].map(([title, ...words]) => [
    `${title}, the scenario`,
    () => verdictOfOutput(outputOf(dir, 'npx', ...words)),
    WITH_DISK,
  ]);
}
