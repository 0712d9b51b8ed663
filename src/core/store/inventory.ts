import type { Listings } from '../files/catalog.js';
import type { FileLayer } from '../files/config-file.js';
import type { FileSet, WholeFiles } from '../files/file-set.js';
import type { SectionLayers } from './section.js';

/**
 * The only record of what has been read: which sections exist, and from which files. A reload, a fetch and a write each
 * build a candidate inventory, and the store switches to it if there is no error.
 */
export class Inventory {
  /** The layers of each section that has loaded, or that a loaded one refers to. */
  readonly layers = new Map<string, SectionLayers>();
  whole: WholeFiles = {};
  /**
   * Set once all sections have been read together. From then on, only the sections in this set, which were cleared
   * later, are looked for on the disk.
   */
  cleared: Set<string> | undefined;

  constructor(
    /** What a feature has fetched from outside. The core only passes it on to the next candidate. */
    readonly fetched?: unknown,
    readonly listings: Listings = { directories: new Set() },
    /** Every file other than a config file that a load has tried to read, such as a secret file. */
    readonly opened = new Set<string>(),
  ) {}

  /** An inventory for the same config that has read no file yet. */
  candidate(fetched = this.fetched): Inventory {
    return new Inventory(fetched, this.listings, this.opened);
  }

  isInFiles(name: string, files: FileSet): boolean {
    return this.layers.get(name)?.isInFiles || (this.cleared?.has(name) !== false && files.has(name));
  }

  namesInFiles(files: FileSet): string[] {
    const { layers, cleared } = this;
    const read = [...layers].flatMap(([name, { isInFiles }]) => (isInFiles ? name : []));
    return [...read, ...(cleared ? [...cleared].filter((name) => files.has(name)) : files.names())];
  }

  /** Every file that has been parsed, by its path. */
  parsedFiles(): Map<string, FileLayer> {
    const layers = [...(this.whole.layers ?? []), ...[...this.layers.values()].flatMap(({ files }) => files)];
    return new Map(layers.map((layer) => [layer.file.path, layer.original ?? layer]));
  }

  /** Forgets one section, or all. */
  forget(name?: string): void {
    if (name === undefined) {
      this.layers.clear();
      this.cleared = undefined;
    } else {
      this.layers.delete(name);
      this.cleared?.add(name);
    }
    this.whole = {};
  }
}
