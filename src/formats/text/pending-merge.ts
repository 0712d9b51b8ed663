import { childNode, isBlank, type Keys, type Node, printPath, problem } from '#core';

/** The key of a `<<` that waits, for an included file or for decryption. The NUL keeps it apart from a key that is written "<<". */
export const PENDING_MERGE = '\0<<';

/** Carries out the `<<` that waits in a mapping. Its keys come to stand where it stood, as those of any `<<` do. */
export function withPendingMerge(node: Node, keys: Keys): Node {
  const pending = childNode(node, PENDING_MERGE);
  if (node.kind !== 'map' || pending?.kind !== 'list') return node;
  const donors = pending.items
    .flatMap((item) => (item.kind === 'list' ? item.items : item))
    .filter((item) => !isBlank(item));
  const entries = new Map<string, Node>();
  for (const [key, child] of node.entries) {
    if (key !== PENDING_MERGE) entries.set(key, child);
    for (const donor of key === PENDING_MERGE ? donors : []) {
      if (donor.kind !== 'map')
        throw problem('SYNTAX', '<< takes a mapping, or a list of mappings', printPath(keys), pending.origin);
      for (const [name, value] of donor.entries) if (!entries.has(name)) entries.set(name, value);
    }
  }
  return { ...node, entries };
}
