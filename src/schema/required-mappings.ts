import { MAX_DEPTH } from '../tree/limits.js';
import { emptyMap, isBlank, mapChildren, NO_LAYER, type Node } from '../tree/node.js';
import { possibleBranches } from './settle.js';
import type { Shape } from './shape.js';

/**
 * Under `schema`, a mapping that is required and that no layer sets is read as empty, so that the defaults inside it apply.
 * Where the schema cannot be asked beforehand, `runSchema` finds those mappings from its complaints.
 */
export function withRequiredMappings(given: Node | undefined, shape: Shape | undefined, depth = 0): Node | undefined {
  if (!shape?.canJudge || shape.isPreprocessed || depth > MAX_DEPTH) return given;
  const isUnset = !given || (isBlank(given) && !shape.takes('null'));
  const node = isUnset && shape.isMapping && !shape.isOptional ? emptyMap(NO_LAYER) : given;
  if (!node || node.kind === 'leaf') return node;
  const [own, other] = possibleBranches(node, shape);
  if (!own || other) return node;

  const filled = mapChildren(node, (child, key) =>
    child.kind === 'leaf' && (!isBlank(child) || node.kind === 'list')
      ? child
      : withRequiredMappings(child, own.child(key), depth + 1),
  );
  if (filled.kind !== 'map') return filled;
  const added = own.keys.flatMap((key): [string, Node][] => {
    const child = !filled.entries.has(key) && withRequiredMappings(undefined, own.child(key), depth + 1);
    return child ? [[key, child]] : [];
  });
  return added.length === 0 ? filled : { ...filled, entries: new Map([...filled.entries, ...added]) };
}

/** Whether no layer sets this mapping, which is only there because the schema requires it. */
export function isImplied({ kind, origin }: Node): boolean {
  return kind === 'map' && origin.kind === 'default' && origin.name === undefined;
}
