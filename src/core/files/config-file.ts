// A file gives a layer at some path: the root, a section, or a key inside one. That is all that differs between a whole
// file, a directory of one file a section, and subdirectories, and nothing after the layers knows which it was.
import type { TextParsing } from '../../formats/options.js';
import type { Issue } from '../errors.js';
import type { Node } from '../tree/node.js';
import type { FileSystem } from './file-system.js';
import type { OtherFiles, TextOptions } from './read-text.js';

export interface ConfigFile {
  readonly path: string;
  /** The entry of the list of locations that it belongs to. */
  readonly location: string;
  /** Where its value stands. Empty for a whole file. */
  readonly at: readonly string[];
  readonly profile: string | undefined;
  readonly isLocal: boolean;
  /** Whether its name has `.sops` or `.enc`, which lays it directly over the file without that. */
  readonly isEncrypted?: boolean;
  /** How to read it, if not as plain YAML from the disk. */
  readonly dialect?: Dialect;
}

/** For the files of another library. */
export interface Dialect {
  /** The text, for a layer that is no file. */
  readonly text?: string;
  readonly parse: (text: string, options: TextOptions & TextParsing) => Node[];
  readonly whyNotEditable?: string;
}

export interface FileLayer {
  readonly file: ConfigFile;
  /** Lowest first; none for an empty file. */
  readonly trees: readonly Node[];
  /** The files that it includes, directly or not. */
  readonly included?: OtherFiles;
  readonly warnings?: readonly Issue[];
}

/** The options that decide which files are read. */
export interface FileChoice {
  /** In lower case, each with its dot. */
  readonly extensions: readonly string[];
  readonly profiles: readonly string[];
  readonly local: boolean;
  readonly decrypt?: unknown;
  readonly fs: FileSystem;
}

export const ENCRYPTED_SUFFIXES = ['.sops', '.enc'];

export function isBase({ profile, isLocal }: ConfigFile): boolean {
  return profile === undefined && !isLocal;
}

/** The files among these that are switched on, in the order in which one location lays them. */
export function activeFiles(files: readonly ConfigFile[], { local, profiles }: FileChoice): ConfigFile[] {
  return files
    .filter(({ isLocal, profile }) => (local || !isLocal) && (profile === undefined || profiles.includes(profile)))
    .sort(
      (a, b) =>
        Number(a.isLocal) - Number(b.isLocal) ||
        profiles.indexOf(a.profile ?? '') - profiles.indexOf(b.profile ?? '') ||
        a.at.length - b.at.length ||
        Number(a.isEncrypted) - Number(b.isEncrypted),
    );
}

export function isWhole({ at }: ConfigFile): boolean {
  return at.length === 0;
}

/** Which of the extensions a file name has, in any letter case. */
export function extensionOf(name: string, extensions: readonly string[]): string | undefined {
  return extensions.find((each) => name.toLowerCase().endsWith(each));
}
