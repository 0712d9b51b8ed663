import type { Listing } from '../layers/catalog.js';
import { type FileLayer, fileLayers, type FileOptions } from '../layers/files.js';
import { mergeNodes } from '../tree/merge.js';
import type { Node } from '../tree/node.js';

/** What the world outside the program says about one section. It stays in memory until the section is cleared. */
export interface Sources {
  readonly files: readonly FileLayer[];
  /** Every layer below the runtime values, merged. */
  readonly tree: Node | undefined;
}

export function readSources(name: string, listing: Listing, options: FileOptions): Sources {
  const files = fileLayers(listing.sections.get(name) ?? [], options);
  return {
    files,
    tree: stack(
      name,
      undefined,
      files.flatMap((file) => file.trees),
    ),
  };
}

export function stack(name: string, base: Node | undefined, layers: readonly Node[]): Node | undefined {
  return layers.reduce<Node | undefined>((lower, upper) => mergeNodes(lower, upper, [name]), base);
}
