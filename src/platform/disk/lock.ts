import { unlessItThrows } from '../host/built-in.js';
import { nodeFs, nodeOs } from '../host/node-modules.js';
import { basename, dirname, join } from '../host/path.js';
import { ignoring } from './failure.js';
import { pause, retryWhileHeld } from './retry.js';

/**
 * A writer that is seen to hold the lock this long is assumed to be dead. If it is still alive, its own write fails.
 */
const STALE_MS = 3000;
const GIVE_UP_MS = 30_000;

/**
 * Lets only one writer at a time change a file. Each writer puts a token file in a shared directory, and holds the lock
 * if it finds no other token there. The token is also the temporary file of the write, so a writer whose token was
 * removed cannot finish.
 *
 * proper-lockfile is not used, because it patches `fs`, installs signal handlers, and lets two writers take over one
 * stale lock.
 */
export class Lock {
  /** Each attempt uses a new name, so a name that is still there later means that its writer has made no progress. */
  token = '';
  private descriptor: number | undefined;
  private readonly machine = machineName();
  /** When each token was first seen, by this process's own clock, because the clock of a file server may be wrong. */
  private readonly firstSeen = new Map<string, number>();

  constructor(readonly directory: string) {}

  /** Returns the file descriptor of the token, or undefined if the lock was not free in time. */
  acquire(): number | undefined {
    for (const start = performance.now(); performance.now() - start < GIVE_UP_MS;) {
      this.token = join(this.directory, `${process.pid}-${randomName()}@${this.machine}`);
      // The last writer may remove the directory at any moment.
      ignoring(/ENOENT/, () => this.tryOnce());
      if (this.descriptor !== undefined) return this.descriptor;
      pause(1 + Math.random() * 20);
    }
    return undefined;
  }

  release(): void {
    ignoring(/./, () => this.withdraw());
    ignoring(/./, () => nodeFs.rmdirSync(this.directory));
  }

  private tryOnce(): void {
    if (!ignoring(/EEXIST/, () => retryWhileHeld(() => nodeFs.mkdirSync(this.directory)))) this.share();
    const isDenied = ignoring(/EACCES/, () => (this.descriptor = nodeFs.openSync(this.token, 'wx', 0o600)));
    let otherTokens = [''];
    ignoring(
      /EACCES/,
      () => (otherTokens = nodeFs.readdirSync(this.directory).filter((name) => name !== basename(this.token))),
    );
    if (isDenied) return this.takeOver(otherTokens);
    if (otherTokens.length > 0) this.withdraw();
    for (const name of otherTokens) if (this.isStale(name)) nodeFs.unlinkSync(join(this.directory, name));
  }

  /** Whoever may write beside the file must be able to clear the lock of a writer that died. */
  private share(): void {
    const { uid, gid, mode } = nodeFs.statSync(dirname(this.directory));
    if (ignoring(/./, () => nodeFs.chownSync(this.directory, uid, gid)))
      ignoring(/./, () => nodeFs.chownSync(this.directory, -1, gid));
    ignoring(/./, () => nodeFs.chmodSync(this.directory, (mode & 0o2777) | 0o700));
  }

  /**
   * Handles a lock directory of another user that we may not write to. Its tokens cannot be removed, but the directory
   * can be renamed.
   */
  private takeOver(otherTokens: readonly string[]): void {
    const names =
      otherTokens.length > 0 && otherTokens[0] !== ''
        ? otherTokens
        : [`directory ${nodeFs.statSync(this.directory).ctimeMs}`];
    if (!names.map((name) => this.isStale(name)).every(Boolean)) return;
    if (ignoring(/ENOTEMPTY|EEXIST/, () => nodeFs.rmdirSync(this.directory)))
      nodeFs.renameSync(this.directory, `${this.directory}.${randomName()}`);
  }

  private withdraw(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) nodeFs.closeSync(descriptor);
    nodeFs.unlinkSync(this.token);
  }

  private isStale(name: string): boolean {
    if (!this.firstSeen.has(name)) this.firstSeen.set(name, performance.now());
    if (performance.now() - (this.firstSeen.get(name) as number) > STALE_MS) return true;
    const pid = name.endsWith(`@${this.machine}`) ? Number.parseInt(name) : NaN;
    return pid > 0 && ignoring(/./, () => process.kill(pid, 0)) === 'ESRCH';
  }
}

const randomName = (): string => Math.random().toString(36).slice(2);

/** A process id means something only on one host and, on Linux, in one namespace. Containers may share a host name. */
function machineName(): string {
  let namespace = process.platform === 'linux' ? randomName() : '';
  ignoring(/./, () => (namespace = nodeFs.readlinkSync('/proc/self/ns/pid').replace(/\D/g, '')));
  return `${encodeURIComponent(unlessItThrows(() => nodeOs().hostname()) ?? randomName())}-${namespace}`;
}
