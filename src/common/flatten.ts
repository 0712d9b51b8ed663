import { checkDepth, entriesOf, isList, isMapping, unwrap } from '#core';

/** Lists each leaf with its keys. An index is a number, and an empty mapping or list is a leaf. */
export function flatten(value: unknown): [keys: (string | number)[], value: unknown][] {
  const leaves: [(string | number)[], unknown][] = [];
  const visit = (input: unknown, keys: (string | number)[]): void => {
    checkDepth(keys.length - 1);
    const plain = unwrap(input);
    const entries = entriesOf(plain);
    if (entries.length === 0) leaves.push([keys, plain]);
    for (const [key, child] of entries) visit(child, [...keys, key]);
  };
  visit(value, []);
  // An empty mapping or list at the top has no keys to list.
  return leaves.filter(([keys, leaf]) => keys.length > 0 || !(isMapping(leaf) || isList(leaf)));
}
