import { readdirSync, type Stats, statSync } from 'node:fs';
import { sep } from 'node:path';
import { problem } from '../error.js';
import { isMissing, reasonOf } from './failure.js';

/** A directory whose listing is read again only when it may have changed. */
export class Directory {
  private names: readonly string[] | undefined;
  private listedAt: string | undefined;

  constructor(
    readonly path: string,
    private readonly showsHidden = false,
  ) {}

  exists(): boolean {
    return this.stat() !== undefined;
  }

  /** The same for every path and link that leads to it. */
  identity(): string {
    const stats = this.guard(() => statSync(this.path, { bigint: true }));
    return `${stats?.dev} ${stats?.ino}`;
  }

  /** The sorted names, as the same array until they change; undefined if it is gone. */
  list(): readonly string[] | undefined {
    const stats = this.stat();
    if (!stats) return undefined;
    const stamp = `${stats.dev} ${stats.ino} ${stats.ctimeMs}`;
    if (stamp === this.listedAt) return this.names;

    // A change within the same tick of the file system's clock would leave the stamp as it is.
    const tick = stats.ctimeMs % 1000 === 0 ? 2000 : 20;
    const isSettled = Date.now() - stats.ctimeMs > tick;
    const names = this.guard(() => readdirSync(this.path))
      ?.filter((name) => this.showsHidden || !name.startsWith('.'))
      .sort();
    if (names?.join('/') !== this.names?.join('/')) this.names = names;
    this.listedAt = isSettled ? stamp : undefined;
    return this.names;
  }

  private stat(): Stats | undefined {
    const stats = this.guard(() => statSync(this.path));
    return stats?.isDirectory() ? stats : undefined;
  }

  private guard<T>(action: () => T): T | undefined {
    try {
      return action();
    } catch (error) {
      if (isMissing(error)) return undefined;
      throw problem('READ', `cannot read the directory: ${reasonOf(error)}`, '', { kind: 'file', file: this.path });
    }
  }
}

/** What the path of everything inside a directory starts with. The root already ends in a separator. */
export function withSeparator(directory: string): string {
  return directory.endsWith(sep) ? directory : directory + sep;
}
