import { nodeFs } from '../host/node-modules.js';
import { ignoring } from './failure.js';
import { pause } from './retry.js';

const CLAIM_MS = 25;

/**
 * Writes in place, for a bind mount or another user's file. It grows the file first, so that a full disk does not
 * damage the old content. Returns false, with nothing written, if another writer interfered.
 */
export function overwrite(target: string, old: Buffer, bytes: Buffer, isUntouched: () => boolean): boolean {
  return withOpen(target, 'r+', (descriptor) => {
    if (!claim(target, descriptor, isUntouched)) return false;
    const put = (content: Buffer, from: number): void => {
      for (let at = from; at < content.length;)
        at += nodeFs.writeSync(descriptor, content, at, content.length - at, at);
    };
    try {
      put(bytes, old.length);
      put(bytes, 0);
      nodeFs.ftruncateSync(descriptor, bytes.length);
      flush(descriptor);
    } catch (error) {
      nodeFs.ftruncateSync(descriptor, old.length);
      put(old, 0);
      throw error;
    }
    return true;
  });
}

/**
 * Two containers that mount one file share nothing else, so each has a lock of its own, and Node has no `flock`. A
 * writer therefore sets the file's modification time to a unique value and waits. If two writers overlap, only the
 * later one still finds its own value.
 */
function claim(target: string, descriptor: number, isUntouched: () => boolean): boolean {
  if (!isUntouched()) return false;
  const stamp = (Date.now() + Math.random()) / 1000;
  // Only the owner may set the time. For other users the wait still helps, because its length is random.
  ignoring(/./, () => nodeFs.utimesSync(target, stamp, stamp));
  const { mtimeMs } = nodeFs.fstatSync(descriptor);
  pause(CLAIM_MS * (1 + Math.random()));
  return isUntouched() && nodeFs.fstatSync(descriptor).mtimeMs === mtimeMs;
}

/** Node's permission model forbids `fsync`. */
export function flush(descriptor: number): void {
  ignoring(/ERR_ACCESS_DENIED/, () => nodeFs.fsyncSync(descriptor));
}

export function withOpen<T>(path: string, flags: string, use: (descriptor: number) => T): T {
  const descriptor = nodeFs.openSync(path, flags);
  try {
    return use(descriptor);
  } finally {
    nodeFs.closeSync(descriptor);
  }
}
