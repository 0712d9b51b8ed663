import { quietly } from '#core';
import { nodeFs } from '../host/node-modules.js';
import { join } from '../host/path.js';
import { Disk } from './disk.js';
import { codeOf } from './failure.js';

/** What is watched: the entries of some directories, and single files. */
export interface Targets {
  readonly directories: readonly { readonly path: string; readonly wants: (name: string) => boolean }[];
  readonly files: readonly string[];
}

/** The state of the watched files and directories at one moment. Symbolic links are followed. */
export class Stamps {
  /** The targets that exist, and which inode each is. */
  readonly roots = new Map<string, string>();
  private readonly sizes = new Map<string, number>();
  private text = '';

  constructor({ directories, files }: Targets) {
    for (const { path, wants } of directories) {
      this.add(path, true);
      const names = quietly(() => new Disk().list(path)) ?? [];
      for (const name of names) if (wants(name)) this.add(join(path, name), false);
    }
    for (const file of files) this.add(file, true);
  }

  equals(other: Stamps | undefined): boolean {
    return this.text === other?.text;
  }

  /** Whether a file that had content earlier is empty or missing now, which often happens in the middle of a save. */
  hasLostFileOf(earlier: Stamps): boolean {
    return [...earlier.sizes].some(([path, size]) => size > 0 && !this.sizes.get(path));
  }

  private add(path: string, isRoot: boolean): void {
    try {
      const stats = nodeFs.statSync(path);
      const identity = `${stats.dev} ${stats.ino}`;
      if (isRoot) this.roots.set(path, identity);
      if (stats.isFile()) this.sizes.set(path, stats.size);
      this.text += `${path} ${identity} ${stats.isFile() ? `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : stats.mode}\n`;
    } catch (error) {
      this.text += `${path} ${codeOf(error)}\n`;
    }
  }
}
