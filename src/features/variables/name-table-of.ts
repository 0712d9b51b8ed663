import { quietly } from '../../core/errors.js';
import type { CatalogOptions } from '../../core/files/catalog.js';
import { mergeLayers } from '../../core/files/merge-layers.js';
import type { SectionLayers } from '../../core/store/section.js';
import type { Node } from '../../core/tree/node.js';
import { inherit } from '../inheritance/inherit.js';
import type { Answers } from '../sources/source.js';
import { NameTable, type TableOptions } from './name-table.js';
import type { MergerOptions } from './variable-merger.js';

/** What a pass knows of its sections before any variable is laid over them. */
export interface KnownSections {
  readonly sources: Answers;
  listNames(): string[];
  filesOf(name: string): SectionLayers;
}

/** The names that some options give to the keys of these sections. */
export function nameTableOf(known: KnownSections, options: CatalogOptions & TableOptions & MergerOptions): NameTable {
  const treeOf = (name: string): Node | undefined => {
    const ofSources = known.sources.flatMap((source) => source?.sections.get(name)?.files ?? []);
    const tree = mergeLayers(name, ofSources, known.filesOf(name).tree);
    return tree && options.inherit ? inherit(tree, name, options.limits).tree : tree;
  };
  return new NameTable(options, {
    sections: () => known.listNames(),
    // A broken file has its error when its own section loads.
    treeOf: (name) => quietly(() => treeOf(name)),
    mapped: () =>
      (quietly(() => options.layout?.variables(options)) ?? []).map(([name, keys]) => ({
        name,
        keys: keys.map(String),
      })),
  });
}
