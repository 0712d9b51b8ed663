import type { Issue } from '../error.js';
import { type FileLayer, isWhole } from '../files/config-file.js';
import type { FileSet } from '../files/file-set.js';
import { mergeLayers } from '../files/merge-layers.js';
import { mergeNodes } from '../tree/merge.js';
import type { Node } from '../tree/node.js';
import type { Environment } from '../variables/env.js';

/** What the world outside the program says about one section. It stays in memory until the section is cleared. */
export interface SectionLayers {
  readonly files: readonly FileLayer[];
  /** Every layer below the runtime values, merged. */
  readonly tree: Node | undefined;
  readonly variables: Environment;
  /** The directories that its config files and secret files are in. */
  readonly directories: readonly string[];
  /** The files in which a key that is missing could have been. */
  readonly searched: readonly string[];
  readonly hasWholeFiles: boolean;
  readonly warnings: readonly Issue[];
}

export function fromFiles(name: string, set: FileSet): SectionLayers {
  const files = set.layersOf(name);
  const own = files.map(({ file }) => file).filter((file) => !isWhole(file));
  const tree = mergeLayers(name, files);
  return {
    files,
    tree,
    variables: new Map(),
    directories: own.map(({ location }) => location),
    searched: [...set.wholeLayers().map(({ file }) => file), ...own].map(({ path }) => path),
    hasWholeFiles: set.catalog.hasWholeFiles,
    warnings: [],
  };
}

export function stack(name: string, base: Node | undefined, layers: readonly Node[]): Node | undefined {
  return layers.reduce<Node | undefined>((lower, upper) => mergeNodes(lower, upper, [name]), base);
}
