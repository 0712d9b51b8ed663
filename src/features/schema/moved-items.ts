import { groupBy, isList, isObject } from '#core';
import { flatten } from '../../common/flatten.js';
import type { IsSame } from './outputs.js';

/**
 * The index that each item of a list had earlier, or undefined for one that is new. An equal item may have moved anywhere.
 * A changed item is recognized only if nothing has moved, and it is clear that it is the same item.
 */
export function movedItems(items: readonly unknown[], earlier: unknown, isSame: IsSame): (number | undefined)[] {
  const old = isList(earlier) ? earlier : [];
  const fingerprintOf = (item: unknown): string => factsOf(item).join();
  const unclaimed = groupBy([...old.keys()].reverse(), (index) => fingerprintOf(old[index]));
  const isInPlace = items.map((item, index) => index < old.length && isSame(item, old[index]));
  const moves = items.map((item, index) => {
    if (isInPlace[index]) return index;
    const alike = unclaimed.get(fingerprintOf(item)) ?? [];
    while (isInPlace[alike.at(-1) ?? -1]) alike.pop();
    return alike.length > 0 && isSame(item, old[alike.at(-1) as number]) ? alike.pop() : undefined;
  });
  const changed = [...items.keys()].filter((index) => moves[index] === undefined);
  if (items.length !== old.length || moves.some((move, index) => (move ?? index) !== index)) return moves;

  const ownersOf = groupBy(changed, (index) => factsOf(old[index]));
  const isSameItem = (index: number): boolean => {
    const facts = factsOf(items[index]);
    const owners = new Set(
      facts.flatMap((fact) => (ownersOf.get(fact)?.length === 1 ? (ownersOf.get(fact) ?? []) : [])),
    );
    return owners.has(index)
      ? owners.size === 1
      : changed.length === 1 && Math.min(facts.length, factsOf(old[index]).length) < 2;
  };
  return moves.map((move, index) => move ?? (isSameItem(index) ? index : undefined));
}

/** Each leaf of an item, with its path. */
function factsOf(item: unknown): string[] {
  return flatten([item]).map(([keys, leaf]) => `${keys.join('.')}=${isObject(leaf) ? '' : String(leaf)}`);
}
