import { childNode, isBlank, type Keys, type Node, printPath, problem } from '#core';

/**
 * The key of a `<<` merge that is postponed until a file is included or decrypted. The NUL keeps it apart from a key
 * that is written "<<".
 */
export const PENDING_MERGE = '\0<<';

/**
 * Applies the postponed `<<` of a mapping. The merged keys are inserted at the position of the `<<`, as for any other
 * merge key.
 */
export function withPendingMerge(node: Node, keys: Keys): Node {
  const pending = childNode(node, PENDING_MERGE);
  if (node.kind !== 'map' || pending?.kind !== 'list') return node;
  const mergeSources = pending.items
    .flatMap((item) => (item.kind === 'list' ? item.items : item))
    .filter((item) => !isBlank(item));
  const entries = new Map<string, Node>();
  for (const [key, child] of node.entries) {
    if (key !== PENDING_MERGE) entries.set(key, child);
    for (const mergeSource of key === PENDING_MERGE ? mergeSources : []) {
      if (mergeSource.kind !== 'map')
        throw problem('SYNTAX', '<< takes a mapping, or a list of mappings', printPath(keys), pending.origin);
      for (const [name, value] of mergeSource.entries) if (!entries.has(name)) entries.set(name, value);
    }
  }
  return { ...node, entries };
}
