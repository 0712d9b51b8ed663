// Turning locations into layers takes two steps. The catalog decides from file names alone which file is which layer,
// and `readLayer` reads one file. Later steps do not know how the files were laid out.

import type { ResolvedLocation, Settings } from '../settings.js';
import { groupBy } from '../tree/group-by.js';
import { activeFiles, type ConfigFile } from './config-file.js';
import { hasDirectory } from './file-system.js';
import { noLocation } from './no-location.js';
import { classify, type Folder } from './section-files.js';
import { filesBelow, subdirectoriesOf } from './subdirectories.js';
import { overlayOf, profilesBeside, wholeFilesOf } from './whole-files.js';

interface Listing {
  readonly names: readonly (readonly string[] | undefined)[];
  /** The files at the top of the directories, by section, whether or not they are switched on. */
  readonly files: ReadonlyMap<string, readonly ConfigFile[]>;
  readonly subdirectories: ReadonlySet<string>;
}

/**
 * Shared by all passes of one config: each directory that they have listed, and the latest classification of the file
 * names.
 */
export interface Listings {
  readonly directories: Set<string>;
  last?: Listing;
}

/** Knows which file is which layer, from names alone. It belongs to one pass, and lists each directory once. */
export class Catalog {
  /** The locations that are directories with one file for each section. */
  readonly directories: readonly string[];
  private readonly wholeLocations: readonly string[];
  private readonly bySection = new Map<string, ConfigFile[]>();
  private listing: Listing | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly listings: Listings = { directories: new Set() },
  ) {
    const { locations, layout } = settings;
    this.directories = layout ? [] : locations.filter(({ isFile }) => !isFile).map(({ path }) => path);
    this.wholeLocations = locations.filter(({ isFile, listFiles }) => isFile && !listFiles).map(({ path }) => path);
  }

  /** Also true with no location at all: a section is then a top-level key too, and not an empty file. */
  get hasWholeFiles(): boolean {
    const { locations, layout, standsAlone } = this.settings;
    return locations.length > this.directories.length || layout !== undefined || standsAlone;
  }

  exists({ path, isFile }: ResolvedLocation): boolean {
    return isFile ? this.wholeFiles().some(({ location }) => location === path) : hasDirectory(this.settings.fs, path);
  }

  requireLocation(): void {
    const { locations, layout, optional } = this.settings;
    if (locations.length === 0 || optional) return;
    if (locations.some((location) => this.exists(location)) || (layout && this.wholeFiles().length > 0)) return;
    throw noLocation(this.settings);
  }

  /** The whole files that are switched on, lowest first. */
  wholeFiles(): ConfigFile[] {
    const { layout, local, fs } = this.settings;
    const files =
      layout?.files(this.settings) ??
      wholeFilesOf(this.wholeLocations, this.settings).filter(({ path }) => fs.isListed(path));
    const listed = this.listedFiles();
    const all = listed.length === 0 ? files : [...files, ...listed].sort((a, b) => this.byLocation(a, b));
    return all.filter(({ isLocal }) => local || !isLocal);
  }

  /** The files in the directories that are switched on for one section, lowest first. */
  filesOf(name: string): ConfigFile[] {
    if (this.directories.length === 0) return [];
    return activeFiles(this.allOf(name), this.settings).sort((a, b) => this.byLocation(a, b));
  }

  /** The names that a file or a subdirectory could give a section. */
  candidates(): string[] {
    const { files, subdirectories } = this.list();
    return [...new Set([...files.keys(), ...subdirectories])];
  }

  /** Every file, whether or not it is switched on. */
  all(): ConfigFile[] {
    const overlays = this.wholeLocations.flatMap((location) =>
      wholeFilesOf([location], { ...this.settings, profiles: profilesBeside(location, this.settings) }),
    );
    return [
      ...overlays.filter(({ path }) => this.settings.fs.isListed(path)),
      ...this.listedFiles(),
      ...this.candidates().flatMap((name) => this.allOf(name)),
    ];
  }

  /** The profiles that have a file, whether or not they are switched on. */
  profiles(): string[] {
    const names = this.settings.layout?.profiles(this.settings) ?? this.all().flatMap(({ profile }) => profile ?? []);
    return [...new Set(names)].sort();
  }

  byLocation(a: ConfigFile, b: ConfigFile): number {
    const indexOf = ({ location }: ConfigFile): number =>
      this.settings.locations.findIndex(({ path }) => path === location);
    return a.location === b.location ? 0 : indexOf(a) - indexOf(b);
  }

  private listedFiles(): ConfigFile[] {
    const { locations, fs } = this.settings;
    return locations.flatMap(({ path: location, listFiles }) =>
      (listFiles?.(fs) ?? []).map((path) => ({ ...overlayOf(path, undefined, false), location, isOptional: true })),
    );
  }

  private allOf(name: string): ConfigFile[] {
    const known = this.bySection.get(name);
    if (known) return known;
    const { files, subdirectories } = this.list();
    const below = subdirectories.has(name)
      ? filesBelow(this.directories, name, this.settings, (path) => this.namesIn(path))
      : [];
    const all = [...(files.get(name) ?? []), ...below];
    this.bySection.set(name, all);
    return all;
  }

  private list(): Listing {
    return (this.listing ??= this.listNow());
  }

  private listNow(): Listing {
    const names = this.directories.map((path) => this.namesIn(path));
    const { settings, listings } = this;
    if (listings.last?.names.every((each, index) => each === names[index])) return listings.last;
    const folders = this.directories.map((location, index): Folder => ({
      location,
      at: [],
      names: names[index] ?? [],
    }));
    const subdirectories = settings.nested ? folders.flatMap((folder) => subdirectoriesOf(folder, settings)) : [];
    const found = folders.length === 0 ? [] : classify(folders, settings, settings.declared(), subdirectories);
    const files = groupBy(found, ({ at }) => at[0] as string);
    return (listings.last = { names, files, subdirectories: new Set(subdirectories) });
  }

  private namesIn(path: string): readonly string[] | undefined {
    this.listings.directories.add(path);
    return this.settings.fs.list(path);
  }
}
