import { basename, dirname, sep } from 'node:path';
import { Directory } from '../disk/scan.js';
import { ConfigError, type Issue, problem } from '../error.js';

export interface CatalogOptions {
  readonly directories: readonly string[];
  /** In lower case, each with its dot. */
  readonly extensions: readonly string[];
  readonly profiles: readonly string[];
  readonly local: boolean;
  /** Sections that exist without a file. */
  readonly schemas: ReadonlyMap<string, unknown>;
}

export interface ConfigFile {
  readonly path: string;
  readonly directory: string;
  readonly section: string;
  readonly profile: string | undefined;
  readonly isLocal: boolean;
}

export function isBase({ profile, isLocal }: ConfigFile): boolean {
  return profile === undefined && !isLocal;
}

export interface Listing {
  /** Every file that belongs to a section, whether or not it is switched on. */
  readonly all: readonly ConfigFile[];
  /** The files of each section that are switched on, lowest layer first. */
  readonly sections: ReadonlyMap<string, readonly ConfigFile[]>;
}

type Names = readonly (readonly string[] | undefined)[];

/** Knows which file is which layer of which section. It looks at names only. */
export class Catalog {
  readonly listed: readonly Directory[];
  private last: { names: Names; listing: Listing } | undefined;

  constructor(private readonly options: CatalogOptions) {
    this.listed = options.directories.map((path) => new Directory(path));
  }

  requireDirectory(): void {
    if (this.listed.some((directory) => directory.exists())) return;
    if (this.listed.length === 0) throw problem('USAGE', 'the list of directories is empty');
    const issues = this.listed.map(({ path }): Issue => ({
      message: `no such directory: ${path}`,
      path: '',
      origin: { kind: 'file', file: path },
    }));
    // The whole path, because the cause is most often another working directory than was expected.
    const message = `no such directory: ${this.listed.map(({ path }) => path).join(', ')}`;
    throw new ConfigError('DIR_NOT_FOUND', issues, message);
  }

  directories(): readonly Directory[] {
    return this.listed;
  }

  all(): readonly ConfigFile[] {
    return this.list().all;
  }

  /** The profiles that have a file, whether or not they are switched on. */
  profiles(): string[] {
    return [...new Set(this.list().all.flatMap(({ profile }) => profile ?? []))].sort();
  }

  /** What the directories hold now. */
  list(): Listing {
    const names = this.listed.map((directory) => directory.list());
    if (!this.last?.names.every((each, position) => each === names[position])) {
      this.last = { names, listing: classify(names, this.options) };
    }
    return this.last.listing;
  }

  /** What they would hold with this file too. */
  listWith(file: string): Listing {
    const names = this.listed.map((directory) => {
      const own = directory.list() ?? [];
      return directory.path === dirname(file) ? [...new Set([...own, basename(file)])] : own;
    });
    return classify(names, this.options);
  }
}

/** Which of the extensions a file name has, in any letter case. */
export function extensionOf(name: string, extensions: readonly string[]): string | undefined {
  return extensions.find((each) => name.toLowerCase().endsWith(each));
}

function classify(names: Names, options: CatalogOptions): Listing {
  const { directories, extensions, profiles, local, schemas } = options;
  const found = directories.flatMap((directory, position) =>
    (names[position] ?? []).flatMap((name) => {
      const extension = extensionOf(name, extensions);
      if (extension === undefined) return [];
      const stem = name.slice(0, -extension.length);
      const isLocal = stem.endsWith('.local');
      return {
        path: (directory.endsWith(sep) ? directory : directory + sep) + name,
        directory,
        isLocal,
        stem: isLocal ? stem.slice(0, -'.local'.length) : stem,
      };
    }),
  );

  // Shortest first, because what `a.b` is depends on whether `a` is a section.
  const known = new Set(schemas.keys());
  for (const { stem } of found) {
    const profile = schemas.has(stem) ? undefined : profileOf(stem, profiles, new Set());
    if (profile !== undefined) known.add(stem.slice(0, -profile.length - 1));
  }
  const all = found
    .sort((a, b) => a.stem.length - b.stem.length)
    .map(({ path, directory, isLocal, stem }): ConfigFile => {
      const profile = schemas.has(stem) ? undefined : profileOf(stem, profiles, known);
      const section = profile === undefined ? stem : stem.slice(0, -profile.length - 1);
      known.add(section);
      return { path, directory, section, profile, isLocal };
    });

  const rank = (a: ConfigFile, b: ConfigFile): number =>
    directories.indexOf(a.directory) - directories.indexOf(b.directory) ||
    Number(a.isLocal) - Number(b.isLocal) ||
    profiles.indexOf(a.profile ?? '') - profiles.indexOf(b.profile ?? '');
  const sections = new Map<string, ConfigFile[]>();
  for (const file of all.sort(rank)) {
    if ((file.isLocal && !local) || (file.profile !== undefined && !profiles.includes(file.profile))) continue;
    sections.set(file.section, [...(sections.get(file.section) ?? []), file]);
  }
  return { all, sections };
}

function profileOf(stem: string, active: readonly string[], sections: ReadonlySet<string>): string | undefined {
  const dot = stem.lastIndexOf('.');
  const inactive = dot > 0 && sections.has(stem.slice(0, dot)) ? stem.slice(dot + 1) : undefined;
  return active.find((profile) => stem.endsWith(`.${profile}`)) ?? inactive;
}
