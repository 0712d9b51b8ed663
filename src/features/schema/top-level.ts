import type { Origin } from '../../core/errors.js';
import type { MergedSection } from '../../core/store/merged-section.js';
import { type SectionLayers, wholeTreesOf } from '../../core/store/section.js';
import { emptyMap, type MapNode, NO_LAYER, type Node } from '../../core/tree/node.js';
import { Matcher } from '../variables/matcher.js';
import type { VariableSet } from '../variables/variable-set.js';
import type { Schema } from './schema.js';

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
export function topLevelOf(sections: readonly MergedSection[]): MapNode {
  const entries = new Map<string, Node>();
  let origin = NO_LAYER;
  for (const section of sections) {
    const tree = section.tree ?? emptyFileOf(section);
    if (!tree) continue;
    entries.set(section.name, tree);
    const own = (tree.origin.kind === 'file' && wholeTreesOf(section.layers).at(-1)?.origin) || tree.origin;
    if (LOWEST_FIRST.indexOf(own.kind) >= LOWEST_FIRST.indexOf(origin.kind)) origin = own;
  }
  return { kind: 'map', entries, origin };
}

/** An empty file of a section's own is an empty mapping or list. */
function emptyFileOf({ layers, schema }: MergedSection): Node | undefined {
  const layer = layers.files.at(-1);
  if (!layer || layer.trees.length > 0) return undefined;
  const origin: Origin = { kind: 'file', file: layer.file.path };
  if (schema?.shape?.takes('object') !== false) return emptyMap(origin);
  return schema.shape.takes('array') ? { kind: 'list', items: [], origin } : undefined;
}

/** Under a schema that takes any key, or cannot tell which it takes, a variable may add one at the top as it may anywhere. */
export function sectionsOfVariables(
  { shape }: Schema,
  listed: readonly string[],
  variables: () => VariableSet,
  loaded: ReadonlyMap<string, SectionLayers>,
): string[] {
  if (shape?.branches.every(({ named, rest }) => named && !rest)) return [];
  const [matcher, known] = [new Matcher(listed), new Set(listed)];
  const meant = variables()
    .list()
    .filter(({ isShared, origin }) => !isShared && origin.kind !== 'secret')
    .flatMap((variable) => matcher.onlySectionOf(variable) ?? []);
  // A section that is loaded stays until it is cleared, even if its variable has been unset since.
  const kept = [...loaded].flatMap(([name, { tree }]) => (tree?.origin.name === undefined ? [] : name));
  return [...new Set([...kept, ...meant])].filter((name) => name !== '' && !known.has(name));
}
