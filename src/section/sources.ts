import type { Issue } from '../error.js';
import type { Variables } from '../layers/env.js';
import type { FileLayer } from '../layers/files.js';
import { mergeNodes } from '../tree/merge.js';
import type { Node } from '../tree/node.js';

/** What the world outside the program says about one section. It stays in memory until the section is cleared. */
export interface Sources {
  readonly files: readonly FileLayer[];
  /** Every layer below the runtime values, merged. */
  readonly tree: Node | undefined;
  readonly variables: Variables;
  /** The directories that its config files and secret files are in. */
  readonly directories: readonly string[];
  readonly warnings: readonly Issue[];
}

export function fromFiles(name: string, files: readonly FileLayer[]): Sources {
  const tree = stack(
    name,
    undefined,
    files.flatMap(({ trees }) => trees),
  );
  return { files, tree, variables: new Map(), directories: files.map(({ file }) => file.directory), warnings: [] };
}

export function stack(name: string, base: Node | undefined, layers: readonly Node[]): Node | undefined {
  return layers.reduce<Node | undefined>((lower, upper) => mergeNodes(lower, upper, [name]), base);
}
