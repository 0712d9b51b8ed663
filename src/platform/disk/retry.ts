import { codeOf } from './failure.js';

const MAX_WAIT_MS = 1000;

export function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/**
 * On Windows, a virus scanner or an indexer holds a file for a moment after it changes, and that looks like a
 * permission error.
 */
export function retryWhileHeld<T>(action: () => T, platform: string = process.platform): T {
  for (let waited = 0, delay = 10; ; waited += delay, delay *= 2) {
    try {
      return action();
    } catch (error) {
      if (platform !== 'win32' || !/^(?:EPERM|EACCES|EBUSY)$/.test(codeOf(error) ?? '') || waited >= MAX_WAIT_MS)
        throw error;
      pause(delay);
    }
  }
}
