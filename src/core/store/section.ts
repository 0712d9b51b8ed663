import type { Choices } from '../../features/schema/marked-keys.js';
import type { VariableSet } from '../../features/variables/variable-set.js';
import type { ConfigError, Issue, Origin } from '../errors.js';
import { type FileLayer, isWhole } from '../files/config-file.js';
import type { FileSet } from '../files/file-set.js';
import { mergeLayers } from '../files/merge-layers.js';
import type { Node } from '../tree/node.js';

/** What the world outside the program says about one section. It stays in memory until the section is cleared. */
export interface SectionLayers {
  readonly files: readonly FileLayer[];
  /** Every layer below the runtime values, merged. */
  readonly tree: Node | undefined;
  /** The files in which a key that is missing could have been. */
  readonly searched: readonly string[];
  readonly hasWholeFiles: boolean;
  /** Whether the files make it a section. Those that end in a `!reset` do not. */
  readonly isInFiles: boolean;
  /** Undefined if no variable is switched on. */
  readonly variables?: VariableReport;
  /** If a union has marks in its branches: these layers with the variables of the branches that apply. */
  readonly withChoices?: (choices: Choices) => SectionLayers;
}

/** What came of a section's variables, besides their values. */
export interface VariableReport {
  /** The variables as they were when it was read. */
  readonly set: VariableSet;
  /** Text that does not fit its key. The section cannot load with any. */
  readonly errors: ConfigError[];
  readonly warnings: Issue[];
  /** The variables that set nothing because they are empty, by path. */
  readonly empty: Map<string, Origin>;
  /** The secret files and dotenv files that gave a value. */
  readonly files: Set<string>;
  /** The directories that its secret files are in. */
  readonly directories: Set<string>;
}

export function fromFiles(name: string, set: FileSet, defaults: Node | undefined): SectionLayers {
  const files = set.layersOf(name);
  const own = files.filter(({ file }) => !isWhole(file));
  const tree = mergeLayers(name, files, defaults);
  return {
    files,
    tree,
    isInFiles: files.length > 0 && tree?.directive !== 'reset',
    searched: [...set.wholeLayers(), ...own].map(({ file }) => set.nameOf(file)),
    hasWholeFiles: set.catalog.hasWholeFiles,
  };
}

/** The trees of the whole files that a section is a part of. */
export function wholeTreesOf({ files }: SectionLayers): Node[] {
  return files.flatMap(({ file, trees }) => (isWhole(file) ? trees : []));
}
