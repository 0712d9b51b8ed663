import type { ConfigError, Issue, Origin } from '../errors.js';
import { type FileLayer, isWhole } from '../files/config-file.js';
import type { FileSet } from '../files/file-set.js';
import { mergeLayers } from '../files/merge-layers.js';
import type { Node } from '../tree/node.js';
import type { Pipeline } from './pipeline.js';

/** The layers of one section that are not runtime values. They stay in memory until the section is cleared. */
export interface SectionLayers {
  readonly files: readonly FileLayer[];
  /** Every layer below the runtime values, merged. */
  readonly tree: Node | undefined;
  /** The files in which a key that is missing could have been. */
  readonly searched: readonly string[];
  readonly hasWholeFiles: boolean;
  /** Whether the files define this section. False if the last thing that they do is to `!reset` it. */
  readonly isInFiles: boolean;
  /** Errors for values that could not be read. The section cannot load if there is one. */
  readonly errors: readonly ConfigError[];
  readonly warnings: readonly Issue[];
  /** The paths of the keys that one of those errors has left without a value. */
  readonly failedPaths?: readonly string[];
  /** The inputs that set nothing because they are empty, by path. */
  readonly empty?: ReadonlyMap<string, Origin>;
  /** For layers that depend on other values, the runtime ones included: gives the layers as they are in one pass. */
  readonly inPass?: (pipeline: Pipeline) => SectionLayers;
}

/** All layers of one name as one tree, which has not been validated yet. */
export interface MergedSection {
  readonly name: string;
  /** Undefined if no layer says anything. */
  readonly tree: Node | undefined;
  readonly layers: SectionLayers;
  /** The other sections that its value depends on, directly or not. */
  readonly refs: readonly string[];
  /** The keys that are not set because they resolved to empty text, by path. */
  readonly empty?: ReadonlyMap<string, Origin>;
  /** Values that could not be read. The schema still runs, so that one error can list every problem. */
  readonly errors: readonly ConfigError[];
  readonly warnings: readonly Issue[];
}

/** An error names no more of the whole files than this. */
const MAX_FILES_NAMED = 12;

export function layersFromFiles(
  name: string,
  files: readonly FileLayer[],
  set: FileSet,
  defaults: Node | undefined,
): SectionLayers {
  const sectionFiles = files.filter(({ file }) => !isWhole(file));
  const tree = mergeLayers(name, files, defaults);
  return {
    files,
    tree,
    isInFiles: files.length > 0 && tree?.directive !== 'reset',
    searched: [...set.wholeLayers().slice(0, MAX_FILES_NAMED), ...sectionFiles].map(({ file }) => set.nameOf(file)),
    hasWholeFiles: set.catalog.hasWholeFiles,
    errors: [],
    warnings: files.flatMap((layer) => layer.warnings ?? []),
  };
}

/** The trees of the whole files that a section is a part of. */
export function wholeTreesOf({ files }: SectionLayers): Node[] {
  return files.flatMap(({ file, trees }) => (isWhole(file) ? trees : []));
}
