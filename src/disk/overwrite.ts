import { closeSync, fstatSync, fsyncSync, ftruncateSync, openSync, utimesSync, writeSync } from 'node:fs';
import { ignoring } from './failure.js';
import { pause } from './retry.js';

const CLAIM_MS = 25;

/**
 * Writes in place, for a bind mount or another user's file. It grows the file first, so that a full disk spoils nothing.
 * Returns false, with nothing written, if another writer came between.
 */
export function overwrite(target: string, old: Buffer, bytes: Buffer, isUntouched: () => boolean): boolean {
  return withOpen(target, 'r+', (descriptor) => {
    if (!claim(target, descriptor, isUntouched)) return false;
    const put = (content: Buffer, from: number): void => {
      for (let at = from; at < content.length;) at += writeSync(descriptor, content, at, content.length - at, at);
    };
    try {
      put(bytes, old.length);
      put(bytes, 0);
      ftruncateSync(descriptor, bytes.length);
      flush(descriptor);
    } catch (error) {
      ftruncateSync(descriptor, old.length);
      put(old, 0);
      throw error;
    }
    return true;
  });
}

/**
 * Two containers that mount one file share nothing else, so each has a lock of its own, and Node has no `flock`. A writer
 * therefore stamps the file with a time of its own and waits. Of two that overlap, only the later still finds its stamp.
 */
function claim(target: string, descriptor: number, isUntouched: () => boolean): boolean {
  if (!isUntouched()) return false;
  const stamp = (Date.now() + Math.random()) / 1000;
  // Only the owner may set the time. Others still gain from the wait, whose length differs from writer to writer.
  ignoring(/./, () => utimesSync(target, stamp, stamp));
  const { mtimeMs } = fstatSync(descriptor);
  pause(CLAIM_MS * (1 + Math.random()));
  return isUntouched() && fstatSync(descriptor).mtimeMs === mtimeMs;
}

/** Node's permission model forbids `fsync`. */
export function flush(descriptor: number): void {
  ignoring(/ERR_ACCESS_DENIED/, () => fsyncSync(descriptor));
}

export function withOpen<T>(path: string, flags: string, use: (descriptor: number) => T): T {
  const descriptor = openSync(path, flags);
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
