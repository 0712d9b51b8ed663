import { sep } from 'node:path';
import { TestRunner } from 'vitest';

export const isWindows = process.platform === 'win32';

/** On Windows, skips the running test and reports what it would need. */
export function needsUnix(what) {
  if (isWindows) TestRunner.getCurrentTest().context.skip(`needs Unix: ${what}`);
}

/** The text, with this system's separator in its paths. */
export const native = (text) => text.replaceAll('/', sep);
