import { type Answers, fetchedNames, isFetched } from '../../features/sources/source.js';
import type { Settings } from '../../setup/settings.js';
import { problem } from '../errors.js';
import type { Listings } from '../files/catalog.js';
import type { FileLayer } from '../files/config-file.js';
import type { FileSet, WholeFiles } from '../files/file-set.js';
import type { SectionLayers } from './section.js';

/**
 * The one account of what has been read: which sections exist, and from which files. A reload, a fetch and a write each
 * build a candidate, and the store swaps that in if all is well.
 */
export class Inventory {
  /** The layers of each section that has loaded, or that a loaded one refers to. */
  readonly layers = new Map<string, SectionLayers>();
  whole: WholeFiles = {};
  /** Once all sections have been read together, only those that were cleared since are looked for on the disk. */
  cleared: Set<string> | undefined;
  private classified: Answers | undefined;

  constructor(
    private readonly settings: Settings,
    /** Undefined until the sources have been fetched. */
    readonly answers: Answers | undefined = settings.sources.length === 0 ? [] : undefined,
    readonly listings: Listings = { directories: new Set() },
    /** Every secret file and included file that a load has tried to read. */
    readonly opened = new Set<string>(),
  ) {}

  /** One that has read nothing yet. */
  candidate(answers = this.answers): Inventory {
    return new Inventory(this.settings, answers, this.listings, this.opened);
  }

  requireAnswers(): Answers {
    if (this.answers) return this.answers;
    throw problem('USAGE', 'the sources have not been fetched; await fetchSources(config) before the first read');
  }

  /** The answers, with their files told apart by the sections that exist. */
  sources(files: FileSet): Answers {
    const answers = this.requireAnswers();
    if (!answers.some((answer) => answer?.files.length)) return answers;
    return (this.classified ??= answers.map((answer) => answer?.beside(this.namesInFiles(files))));
  }

  /** Whether anything but an override makes a section. */
  has(name: string, files: FileSet): boolean {
    if (this.layers.get(name)?.isInFiles || this.settings.declared().has(name)) return true;
    return (this.cleared?.has(name) !== false && files.has(name)) || isFetched(this.sources(files), name);
  }

  names(files: FileSet): string[] {
    return [...this.settings.declared(), ...this.namesInFiles(files), ...fetchedNames(this.sources(files))];
  }

  namesInFiles(files: FileSet): string[] {
    const { layers, cleared } = this;
    const read = [...layers].flatMap(([name, { isInFiles }]) => (isInFiles ? name : []));
    return [...read, ...(cleared ? [...cleared].filter((name) => files.has(name)) : files.names())];
  }

  /** Every file that has been parsed, by its path. */
  parsedFiles(): Map<string, FileLayer> {
    const layers = [...(this.whole.layers ?? []), ...[...this.layers.values()].flatMap(({ files }) => files)];
    return new Map(layers.map((layer) => [layer.file.path, layer]));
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
    this.classified = undefined;
  }
}
