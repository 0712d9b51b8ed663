import { problem } from '../error.js';
import { Catalog } from '../files/catalog.js';
import { FileSet } from '../files/file-set.js';
import type { SectionLayers } from '../section/section-layers.js';
import { type Answers, fetchedNames, isFetched } from '../sources/source.js';
import type { Overrides } from './overrides.js';
import type { Settings } from './settings.js';

/** What a candidate reads differently from the inventory that it is made from. With none of these, it reads all afresh. */
export interface Changes {
  readonly answers?: Answers;
  /** Whether a file that has been parsed is not read again. */
  readonly keepsFiles?: boolean;
  /** A file that is about to be written, and the sections that it does not concern. */
  readonly planned?: { readonly path: string; readonly text: string; readonly keeps: (name: string) => boolean };
}

/**
 * The one account of what has been read: which sections exist, and from which files. A reload, a fetch and a write each
 * build a candidate, and the store swaps that in if all is well. Only a swap or `forget` drops what is good.
 */
export class Inventory {
  /** The layers of each section that has loaded, or that a loaded one refers to. */
  readonly layers = new Map<string, SectionLayers>();
  /** Once all sections have been read together, only these names are still looked for on the disk. */
  private unread: Set<string> | undefined;
  private classified: Answers | undefined;

  constructor(
    private readonly settings: Settings,
    readonly catalog = new Catalog(settings),
    /** Every secret file and included file that a load has tried to read. */
    readonly opened = new Set<string>(),
    /** Undefined until the sources have been fetched. */
    readonly answers: Answers | undefined = settings.sources.length === 0 ? [] : undefined,
    public files = new FileSet(catalog, settings, opened),
  ) {}

  requireAnswers(): Answers {
    if (this.answers) return this.answers;
    throw problem('USAGE', 'the sources have not been fetched; await fetchSources(config) before the first read');
  }

  /** The answers, with their files told apart by the sections that exist now. */
  get sources(): Answers {
    const answers = this.requireAnswers();
    if (!answers.some((answer) => answer?.files.length)) return answers;
    return (this.classified ??= answers.map((answer) => answer?.beside(this.namesInFiles())));
  }

  has(name: string, overrides: readonly Overrides[]): boolean {
    if (this.layers.get(name)?.files.length || this.isDeclared(name, overrides)) return true;
    return (this.unread?.has(name) !== false && this.files.has(name)) || isFetched(this.sources, name);
  }

  names(overrides: readonly Overrides[]): string[] {
    const overridden = overrides.flatMap(({ values }) => Object.keys(values));
    const fetched = fetchedNames(this.sources);
    return [...new Set([...this.settings.declared(), ...overridden, ...this.namesInFiles(), ...fetched])].sort();
  }

  namesInFiles(): string[] {
    const { layers, unread, files } = this;
    const read = [...layers].flatMap(([name, each]) => (each.files.length > 0 ? name : []));
    return [...read, ...(unread ? [...unread].filter((name) => files.has(name)) : files.names())];
  }

  /** Notes that every section has been read. A file that appears from now on waits for a reload. */
  complete(): void {
    this.unread = new Set();
  }

  get isComplete(): boolean {
    return this.unread?.size === 0;
  }

  /**
   * After a failed load the user may mend a whole file, so those are read again. If one is broken by then, the sections in
   * use keep the last good one.
   */
  doubtWholeFiles(): void {
    this.catalog.afterHold(this.forgetWholeFiles);
  }

  // One function for good, so that a pass with many failures runs it once.
  private readonly forgetWholeFiles = (): void => this.files.forget(this.layers.size > 0 && !this.unread);

  /** Forgets one section, or all. */
  forget(name?: string): void {
    if (name === undefined) {
      this.layers.clear();
      this.unread = undefined;
    } else {
      this.layers.delete(name);
      this.unread?.add(name);
    }
    this.files.forget();
    this.classified = undefined;
  }

  candidate({ answers = this.answers, keepsFiles, planned }: Changes = {}): Inventory {
    const { settings, catalog, opened, layers } = this;
    const parsed = keepsFiles
      ? [...[...layers.values()].flatMap(({ files }) => files), ...(this.files.parsed ?? [])]
      : [];
    const files = planned
      ? new FileSet(new Catalog(settings, planned.path), { ...settings, planned, cache: undefined }, opened)
      : new FileSet(catalog, settings, opened, new Map(parsed.map((layer) => [layer.file.path, layer])));
    const next = new Inventory(settings, catalog, opened, answers, files);
    for (const [name, each] of layers) if (planned?.keeps(name)) next.layers.set(name, each);
    return next;
  }

  /** A section that only overrides made is gone with them, and a file may take its name. */
  dropIfUnmade(name: string, overrides: readonly Overrides[]): void {
    const isMade = this.layers.get(name)?.files.length || this.isDeclared(name, overrides);
    if (!isMade && !isFetched(this.classified ?? this.answers ?? [], name)) this.layers.delete(name);
  }

  private isDeclared(name: string, overrides: readonly Overrides[]): boolean {
    return this.settings.declared().has(name) || overrides.some(({ values }) => Object.hasOwn(values, name));
  }

  /** Once a candidate is swapped in, its next reads go to the disk, and not to a planned or remembered file. */
  dropStandIns(): void {
    this.files = new FileSet(this.catalog, this.settings, this.opened).takeOver(this.files);
  }
}
