import { emptyMap, isBlank, type Key, mapChildren, MAX_DEPTH, NO_LAYER, type Node } from '#core';
import { possibleBranches } from './choose-readings.js';
import type { Shape } from './shape.js';

/**
 * With the option `schema`, a required mapping that no layer sets is read as empty, so that the defaults inside it
 * apply. If the schema cannot be inspected, `runSchema` finds those mappings from the issues that it reports.
 */
export function withRequiredMappings(
  original: Node | undefined,
  shape: Shape | undefined,
  isRequired: () => boolean,
  depth = 0,
): Node | undefined {
  if (!shape || shape.isPreprocessed || depth > MAX_DEPTH) return original;
  const isUnset = !original || (isBlank(original) && !shape.takes('null'));
  const node = isUnset && shape.isMapping && isRequired() ? emptyMap(NO_LAYER) : original;
  if (!node || node.kind === 'leaf') return node;
  const [branch, otherBranch] = possibleBranches(node, shape);
  if (!branch || otherBranch) return node;

  const fill = (child: Node | undefined, key: Key): Node | undefined =>
    withRequiredMappings(child, branch.child(key), () => branch.requires(key), depth + 1);
  const filled = mapChildren(node, (child, key) =>
    child.kind === 'leaf' && (!isBlank(child) || node.kind === 'list') ? child : fill(child, key),
  );
  if (filled.kind !== 'map') return filled;
  const added = branch.keys.flatMap((key): [string, Node][] => {
    const child = !filled.entries.has(key) && fill(undefined, key);
    return child ? [[key, child]] : [];
  });
  return added.length === 0 ? filled : { ...filled, entries: new Map([...filled.entries, ...added]) };
}

/** Whether no layer sets this mapping, which is only there because the schema requires it. */
export function isImplied({ kind, origin }: Node): boolean {
  return kind === 'map' && origin.kind === 'default' && origin.name === undefined;
}
