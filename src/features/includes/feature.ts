import {
  type Feature,
  type Keys,
  leavesOf,
  mapChildren,
  mergeNodes,
  type Node,
  type Settings,
  throwIfFailed,
} from '#core';
import { fromOutsideText } from '../../common/from-text.js';
import { shapeAt } from '../../common/shapes.js';
import { schemasOf } from '../schema/options.js';
import { includeRootsOf, Includes } from './includes.js';

/** `!include` and `!file`. */
export const includesFeature: Feature = {
  file(trees, { settings, file, opened, included, warnings }) {
    const includes = new Includes(settings, opened, file.isRemote ? [] : includeRootsOf(settings), included);
    const expanded = trees.map((tree) => throwIfFailed(includes.expandFile(tree, file.path, file.at)));
    warnings.push(...includes.warnings);
    return expanded;
  },

  read: ({ settings }, name, layers) => ({
    ...layers,
    tree: layers.tree && withTypedFiles(layers.tree, [name], settings),
  }),

  // A file that could not be read is an error only if no higher layer has replaced its value.
  merge(_, section) {
    const failures = section.tree ? leavesOf(section.tree).flatMap(({ failure }) => failure?.error ?? []) : [];
    return { ...section, errors: [...section.errors, ...failures] };
  },
};

/** The text of a `!file` gets its type as a secret file's does, which needs the layers below it. */
function withTypedFiles(node: Node, keys: Keys, settings: Settings): Node | undefined {
  const { origin, text, replaced, written } = node;
  if (origin.kind !== 'secret' || text === undefined)
    return mapChildren(node, (child, key) => withTypedFiles(child, [...keys, key], settings));
  const shape = shapeAt(schemasOf(settings).of(String(keys[0]))?.shape, keys.slice(1));
  const typed = fromOutsideText(text, { keys, origin, shape, below: replaced, isSecret: true }, settings);
  return typed ? { ...mergeNodes(replaced, typed, keys), written } : replaced;
}
