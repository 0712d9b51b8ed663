import { closeSync, mkdirSync, openSync, readdirSync, rmdirSync, statSync, unlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { ignoring } from './failure.js';

/** A writer that has held the lock this long is taken for dead. If it is not, its own write fails. */
const STALE_MS = 3000;
const GIVE_UP_MS = 30_000;

/**
 * Keeps writers of one file apart. Each puts a token in a shared directory, and holds the lock if it finds no other
 * there. The token is also the temporary file of the write, so a writer whose token was removed cannot finish.
 *
 * proper-lockfile patches `fs`, installs signal handlers, and lets two writers take over one stale lock.
 */
export class Lock {
  readonly token: string;
  private descriptor: number | undefined;

  constructor(readonly directory: string) {
    this.token = join(
      directory,
      `${process.pid}-${Math.random().toString(36).slice(2)}@${encodeURIComponent(hostname())}`,
    );
  }

  /** Returns the open token, or undefined if the lock stayed taken. */
  acquire(): number | undefined {
    for (const start = Date.now(); Date.now() - start < GIVE_UP_MS;) {
      ignoring(/EEXIST/, () => mkdirSync(this.directory));
      // The last writer may remove the directory at any moment.
      ignoring(/ENOENT/, () => {
        this.descriptor = openSync(this.token, 'wx', 0o600);
        const rivals = readdirSync(this.directory).filter((name) => join(this.directory, name) !== this.token);
        if (rivals.length > 0) this.withdraw();
        for (const name of rivals) if (this.isStale(name)) unlinkSync(join(this.directory, name));
      });
      if (this.descriptor !== undefined) return this.descriptor;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1 + Math.random() * 20);
    }
    return undefined;
  }

  release(): void {
    ignoring(/./, () => this.withdraw());
    ignoring(/./, () => rmdirSync(this.directory));
  }

  private withdraw(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
    unlinkSync(this.token);
  }

  private isStale(name: string): boolean {
    if (Math.abs(Date.now() - statSync(join(this.directory, name)).mtimeMs) > STALE_MS) return true;
    const pid = name.endsWith(`@${encodeURIComponent(hostname())}`) ? Number.parseInt(name) : NaN;
    return pid > 0 && ignoring(/./, () => process.kill(pid, 0)) === 'ESRCH';
  }
}
