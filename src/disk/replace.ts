import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  lstatSync,
  openSync,
  readFileSync,
  realpathSync,
  renameSync,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { ConfigError, type ErrorCode, problem } from '../error.js';
import { ignoring, reasonOf } from './failure.js';
import { Lock } from './lock.js';
import { exists } from './read.js';

export interface Replacement {
  /** What the new bytes were made from; undefined if there was no file. */
  readonly old: Buffer | undefined;
  readonly bytes: Buffer;
  /** Whether a new file is for its owner alone. */
  readonly isPrivate: boolean;
}

/**
 * Runs `action` while no other writer works on the file. It may call `replace` once. A library's atomic write would
 * not do: the temporary file must be the lock's token, and a bind mount must be written in place.
 */
export function withLockedFile<T>(file: string, path: string, action: (replace: (next: Replacement) => void) => T): T {
  const failure = (code: ErrorCode, message: string): ConfigError =>
    problem(code, message, path, { kind: 'file', file });
  const guard = <Result>(step: () => Result): Result => {
    try {
      return step();
    } catch (error) {
      throw error instanceof ConfigError ? error : failure('WRITE', `cannot write the file: ${reasonOf(error)}`);
    }
  };

  const target = guard(() => resolveLinks(file));
  const lock = new Lock(guard(() => lockDirectory(target)));
  try {
    const descriptor = guard(() => lock.acquire());
    if (descriptor === undefined) throw failure('CONFLICT', 'other writers kept the file locked');
    const isUntouched = (old: Buffer | undefined): boolean =>
      resolveLinks(file) === target && (exists(target) ? old?.equals(readFileSync(target)) === true : !old);
    return action((next) => {
      if (guard(() => replace(target, lock, descriptor, next, () => isUntouched(next.old)))) return;
      throw failure('CONFLICT', 'something else changed or took over the file during the edit; nothing was written');
    });
  } finally {
    lock.release();
  }
}

function resolveLinks(file: string): string {
  return lstatSync(file, { throwIfNoEntry: false })
    ? realpathSync(file)
    : join(realpathSync(dirname(file)), basename(file));
}

/** Beside the file, unless that is a mount of its own in a directory that cannot be written. */
function lockDirectory(target: string): string {
  const stats = statSync(target, { throwIfNoEntry: false });
  const isMount = stats && stats.dev !== statSync(dirname(target)).dev;
  const isShut = isMount && ignoring(/./, () => accessSync(dirname(target), constants.W_OK));
  return isShut
    ? join(tmpdir(), `.yamlfold-${stats.dev}-${stats.ino}.lock`)
    : join(dirname(target), `.${basename(target)}.lock`);
}

function replace(
  target: string,
  lock: Lock,
  descriptor: number,
  next: Replacement,
  isUntouched: () => boolean,
): boolean {
  const stats = statSync(target, { throwIfNoEntry: false });
  // A rename would go past a file's own permissions.
  if (stats) accessSync(target, constants.W_OK);
  writeFileSync(descriptor, next.bytes);
  const own = fstatSync(descriptor);
  const hasOtherOwner = stats && (stats.uid !== own.uid || stats.gid !== own.gid);
  const cannotOwn = hasOtherOwner && ignoring(/EPERM|EINVAL/, () => fchownSync(descriptor, stats.uid, stats.gid));
  if (!exists(lock.token)) return false;
  // The mode of the lock's directory shows the umask, which has no getter that is safe with threads.
  const mode = stats?.mode ?? (next.isPrivate ? 0o600 : statSync(lock.directory).mode & 0o666);
  if (!cannotOwn) ignoring(/EPERM|ENOTSUP/, () => fchmodSync(descriptor, mode & 0o7777));
  fsyncSync(descriptor);
  if (!isUntouched()) return false;

  const refusal = cannotOwn || ignoring(/EBUSY|EXDEV|ENOENT/, () => renameSync(lock.token, target));
  if (refusal === 'ENOENT') return false;
  if (refusal) overwrite(target, next.old ?? Buffer.alloc(0), next.bytes);
  // Not every platform can flush a directory, and the new file is in place by now.
  else ignoring(/./, () => withOpen(dirname(target), 'r', fsyncSync));
  return true;
}

/** For a bind mount, or another user's file. It grows the file first, so that a full disk spoils nothing. */
function overwrite(target: string, old: Buffer, bytes: Buffer): void {
  withOpen(target, 'r+', (descriptor) => {
    const put = (content: Buffer, from: number): void => {
      for (let at = from; at < content.length;) at += writeSync(descriptor, content, at, content.length - at, at);
    };
    try {
      put(bytes, old.length);
      put(bytes, 0);
      ftruncateSync(descriptor, bytes.length);
      fsyncSync(descriptor);
    } catch (error) {
      ftruncateSync(descriptor, old.length);
      put(old, 0);
      throw error;
    }
  });
}

function withOpen(path: string, flags: string, use: (descriptor: number) => void): void {
  const descriptor = openSync(path, flags);
  try {
    use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
