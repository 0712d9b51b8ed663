// A program that writes back a section has read it earlier. Since then, another writer may have changed the files, and
// an override may have shown it values that are in no file. Neither is a change that this program asks for.
import { checkDepth, childValue, isList, isMapping, type Keys, unwrap } from '#core';
import { isSameAsRead } from './reading.js';
import { type Views, viewsAt } from './section-views.js';

/** Replaces each part of a value that the caller has not changed with what the files say now. Undefined if it is gone. */
export function withCurrentValues(input: unknown, views: Views, onConflict: (keys: Keys) => never): unknown {
  const { now, loaded, seen } = views;
  const value = unwrap(input);
  checkDepth(now.keys.length);
  if (!isMapping(value) && isUnchanged(value, views)) return now.equals(value) ? value : now.value;
  if (isList(value)) return withCurrentItems(value, views, onConflict);
  if (!isMapping(value) || !isMapping(seen.value)) return value;
  if (!isMapping(now.value)) return isUnchanged(value, views) ? now.value : value;
  const given = Object.entries(value).map(([key, child]): [string, unknown] => [
    key,
    withCurrentValues(child, viewsAt(views, [key]), onConflict),
  ]);
  // The caller cannot have removed a key that it has never seen, unless it did so in `config.runtime`.
  const isUnseen = (key: string): boolean =>
    childValue(seen.value, key) === undefined &&
    childValue(value, key) === undefined &&
    (childValue(loaded.value, key) === undefined || !seen.hasRuntimeValues);
  return Object.fromEntries([...given, ...Object.entries(now.value).filter(([key]) => isUnseen(key))]);
}

/** A value from `config.runtime` is one that the program has chosen, so writing it is a change. */
function isUnchanged(value: unknown, { loaded, seen }: Views): boolean {
  return loaded.equals(value) || (seen.equals(value) && !seen.hasRuntimeValues);
}

function withCurrentItems(items: readonly unknown[], views: Views, onConflict: (keys: Keys) => never): unknown {
  const { now, loaded, seen } = views;
  const base = seen.hasRuntimeValues ? loaded : seen;
  const [before, current] = [base.value, now.value ?? []];
  if (!isList(before) || !isList(current) || now.equals(before)) return items;
  const isKept = (item: unknown, index: number): boolean => isSameAsRead(item, before[index]);
  if (items.length >= before.length && before.every((_, index) => isKept(items[index], index)))
    return [...current, ...items.slice(before.length)];
  const changesOtherItems =
    items.length === before.length &&
    current.length === before.length &&
    items.every((item, index) => isKept(item, index) || isKept(current[index], index));
  if (changesOtherItems) return items.map((item, index) => (isKept(item, index) ? current[index] : item));
  // A list that has nothing of the one that was read is a new one.
  return items.some((item, index) => base.itemLike(item, index).isLike(item)) ? onConflict(now.keys) : items;
}
