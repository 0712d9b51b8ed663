import { ConfigError, type ErrorCode, exists, problem } from '#core';
import { nodeFs, nodeOs } from '../host/node-modules.js';
import { basename, dirname, join } from '../host/path.js';
import { Disk } from './disk.js';
import { describeFailure, ignoring } from './failure.js';
import { Lock } from './lock.js';
import { flush, overwrite, withOpen } from './overwrite.js';
import { retryWhileHeld } from './retry.js';

export interface Replacement {
  /** What the new bytes were made from; undefined if there was no file. */
  readonly old: Buffer | undefined;
  readonly bytes: Buffer;
  /** Whether a new file should be readable only by its owner. */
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
      throw error instanceof ConfigError ? error : failure('WRITE', `cannot write the file: ${describeFailure(error)}`);
    }
  };

  const target = guard(() => resolveLinks(file));
  const lock = new Lock(guard(() => lockDirectory(target)));
  try {
    const descriptor = guard(() => lock.acquire());
    if (descriptor === undefined) throw failure('CONFLICT', 'other writers kept the file locked');
    const isUntouched = (old: Buffer | undefined): boolean =>
      resolveLinks(file) === target && (isThere(target) ? old?.equals(nodeFs.readFileSync(target)) === true : !old);
    return action((next) => {
      if (guard(() => replace(target, lock, descriptor, next, () => isUntouched(next.old)))) return;
      throw failure('CONFLICT', 'something else changed or took over the file during the edit; nothing was written');
    });
  } finally {
    lock.release();
  }
}

const isThere = (path: string): boolean => exists(new Disk(), path);

function resolveLinks(file: string): string {
  return nodeFs.lstatSync(file, { throwIfNoEntry: false })
    ? nodeFs.realpathSync(file)
    : join(nodeFs.realpathSync(dirname(file)), basename(file));
}

/** Beside the file, unless only the file can be written, as when it is mounted into a read-only directory. */
function lockDirectory(target: string): string {
  const stats = nodeFs.statSync(target, { throwIfNoEntry: false });
  const writeAccessError = (path: string): string | undefined =>
    ignoring(/./, () => nodeFs.accessSync(path, nodeFs.constants.W_OK));
  return stats && writeAccessError(dirname(target)) && !writeAccessError(target)
    ? join(nodeOs().tmpdir(), `.yamlfold-${stats.dev}-${stats.ino}.lock`)
    : join(dirname(target), `.${basename(target)}.lock`);
}

function replace(
  target: string,
  lock: Lock,
  descriptor: number,
  next: Replacement,
  isUntouched: () => boolean,
): boolean {
  const { token } = lock;
  const stats = nodeFs.statSync(target, { throwIfNoEntry: false });
  // A rename would bypass the file's own permissions.
  if (stats) nodeFs.accessSync(target, nodeFs.constants.W_OK);
  const isHeld = (): boolean => isThere(token) && isUntouched();
  const inPlace = (): boolean => overwrite(target, next.old ?? Buffer.alloc(0), next.bytes, isHeld);
  if (dirname(lock.directory) !== dirname(target)) return inPlace();

  nodeFs.writeFileSync(descriptor, next.bytes);
  if (!isThere(token)) return false;
  const tokenStats = nodeFs.fstatSync(descriptor);
  if (stats && (stats.uid !== tokenStats.uid || stats.gid !== tokenStats.gid)) {
    const { uid, gid } = stats;
    const change = (): void =>
      orByPath(
        () => nodeFs.fchownSync(descriptor, uid, gid),
        () => nodeFs.chownSync(token, uid, gid),
      );
    if (ignoring(/EPERM|EINVAL|ERR_ACCESS_DENIED/, change)) return inPlace();
  }
  const mode = (stats?.mode ?? (next.isPrivate ? 0o600 : usualMode(`${token}~`))) & 0o7777;
  ignoring(/EPERM|ENOTSUP/, () =>
    orByPath(
      () => nodeFs.fchmodSync(descriptor, mode),
      () => nodeFs.chmodSync(token, mode),
    ),
  );
  flush(descriptor);
  if (!isUntouched()) return false;

  const renameError = ignoring(/EBUSY|EXDEV|ENOENT/, () => retryWhileHeld(() => nodeFs.renameSync(token, target)));
  if (renameError) return renameError !== 'ENOENT' && inPlace();
  // Not every platform can flush a directory, and the new file is in place by now.
  ignoring(/./, () => withOpen(dirname(target), 'r', nodeFs.fsyncSync));
  return true;
}

/**
 * Node's permission model forbids the calls that take a descriptor, but allows the equivalent calls that take a path.
 */
function orByPath(byDescriptor: () => void, byPath: () => void): void {
  if (ignoring(/ERR_ACCESS_DENIED/, byDescriptor)) byPath();
}

/** The mode that a new file gets. The umask has no getter that is safe with threads. */
function usualMode(probe: string): number {
  nodeFs.writeFileSync(probe, '');
  const { mode } = nodeFs.statSync(probe);
  nodeFs.unlinkSync(probe);
  return mode;
}
