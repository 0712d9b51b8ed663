import { emptyMap, type MapNode, type MergedSection, NO_LAYER, type Node, type Origin, wholeTreesOf } from '#core';
import type { ConfigSchemas } from './options.js';
import type { SectionSchema } from './schema.js';

const LOWEST_FIRST: readonly Origin['kind'][] = [
  'default',
  'file',
  'source',
  'secret',
  'dotenv',
  'env',
  'argv',
  'runtime',
];

/** The sections as one mapping. Like any merged mapping, it takes its origin from the highest layer that has a part in it. */
export function topLevelOf(sections: readonly MergedSection[], schemas: ConfigSchemas): MapNode {
  const entries = new Map<string, Node>();
  let origin = NO_LAYER;
  for (const section of sections) {
    const tree = section.tree ?? emptyFileOf(section, schemas.of(section.name));
    if (!tree) continue;
    entries.set(section.name, tree);
    const sectionOrigin = (tree.origin.kind === 'file' && wholeTreesOf(section.layers).at(-1)?.origin) || tree.origin;
    if (LOWEST_FIRST.indexOf(sectionOrigin.kind) >= LOWEST_FIRST.indexOf(origin.kind)) origin = sectionOrigin;
  }
  return { kind: 'map', entries, origin };
}

/** If a section's own file is empty, the section is an empty mapping or list, whichever its schema accepts. */
function emptyFileOf({ layers }: MergedSection, schema: SectionSchema | undefined): Node | undefined {
  const layer = layers.files.at(-1);
  if (!layer || layer.trees.length > 0) return undefined;
  const origin: Origin = { kind: 'file', file: layer.file.path };
  if (schema?.shape?.takes('object') !== false) return emptyMap(origin);
  return schema.shape.takes('array') ? { kind: 'list', items: [], origin } : undefined;
}
