// A file gives a layer at some path: the root, a section, or a key inside a section. That path is the only difference
// between a whole file (one file with all sections), a directory with one file for each section, and subdirectories.
import type { Issue } from '../errors.js';
import type { Settings } from '../settings.js';
import type { Node } from '../tree/node.js';
import type { OtherFiles } from './read-text.js';

export interface ConfigFile {
  readonly path: string;
  /** The entry of the list of locations that it belongs to. */
  readonly location: string;
  /** The path of its value in the config. Empty for a whole file. */
  readonly at: readonly string[];
  readonly profile: string | undefined;
  readonly isLocal: boolean;
  /**
   * Whether its name has `.sops` or `.enc`. It is then the layer directly above the file with the same name without
   * that suffix.
   */
  readonly isEncrypted?: boolean;
  /** How to parse it, if not in the config's usual format. */
  readonly format?: Format;
  /** The text, for a layer that is not read from the file system. */
  readonly text?: string;
  /** Whether a reload accepts that it is gone or empty, even if it is a base file. */
  readonly isOptional?: boolean;
  /** Whether it came over the network, in which case it must not refer to local files. */
  readonly isRemote?: boolean;
}

/** Turns the text of a file into trees. */
export interface Format {
  /** Lowest first: none for an empty file, and several if its documents are layers. */
  parse(text: string, reading: FileReading): Node[];
  readonly whyNotEditable?: string;
}

/** One file while it is being read. Its format and the features add to the collections. */
export interface FileReading {
  readonly settings: Settings;
  readonly file: ConfigFile;
  /** The path as origins show it. */
  readonly name: string;
  readonly warnings: Issue[];
  readonly included: OtherFiles;
  /** Every other file that was asked for, even a missing one, so that it can be watched. */
  readonly opened: Set<string>;
}

export interface FileLayer {
  readonly file: ConfigFile;
  /** Lowest first; none for an empty file. */
  readonly trees: readonly Node[];
  /** The files that it includes, directly or not. */
  readonly included?: OtherFiles;
  readonly warnings?: readonly Issue[];
  /** Whether the trees are as the parser gave them, which means that they are known to be within the limits. */
  readonly isAsParsed?: boolean;
  /** The layer as it was read, if a feature has made this one from it. */
  readonly original?: FileLayer;
}

export function isBase({ profile, isLocal }: ConfigFile): boolean {
  return profile === undefined && !isLocal;
}

/**
 * The files that the `profile` and `local` options switch on, in their merge order within one location, lowest first.
 */
export function activeFiles(files: readonly ConfigFile[], settings: Settings): ConfigFile[] {
  const { local, profiles } = settings;
  return files
    .filter(({ isLocal, profile }) => (local || !isLocal) && (profile === undefined || profiles.includes(profile)))
    .sort(
      (a, b) => byOverlay(a, b, settings) || a.at.length - b.at.length || Number(a.isEncrypted) - Number(b.isEncrypted),
    );
}

/** Within one location: base files, then those of each profile, and then the same for local files. */
export function byOverlay(a: ConfigFile, b: ConfigFile, { profiles }: Settings): number {
  return Number(a.isLocal) - Number(b.isLocal) || profiles.indexOf(a.profile ?? '') - profiles.indexOf(b.profile ?? '');
}

export function isWhole({ at }: ConfigFile): boolean {
  return at.length === 0;
}

/** Which of the extensions a file name has, in any letter case. */
export function extensionOf(name: string, extensions: readonly string[]): string | undefined {
  return extensions.find((each) => name.toLowerCase().endsWith(each));
}
