import { childValue, isList, isMapping, type Keys, type Mapping, printPath, valueAt } from '#core';

/** One key whose value differs after a reload. The values are not redacted, so they may be secrets. */
export interface Change {
  readonly path: string;
  /** Undefined for a key that was added. */
  readonly before: unknown;
  /** Undefined for a key that was removed. */
  readonly after: unknown;
}

/** The keys at which two values differ. Mappings are compared key by key, and anything else as a whole. */
export function differingKeys(before: unknown, after: unknown, keys: Keys = []): Keys[] {
  if (Object.is(before, after)) return [];
  if (isList(before) && isList(after)) {
    const isSame =
      before.length === after.length && before.every((item, index) => differingKeys(item, after[index]).length === 0);
    return isSame ? [] : [keys];
  }
  if (!isMapping(before) || !isMapping(after)) return [keys];
  return [...new Set([...Object.keys(before), ...Object.keys(after)])].flatMap((key) =>
    differingKeys(childValue(before, key), childValue(after, key), [...keys, key]),
  );
}

export function diff(before: Mapping, after: Mapping): Change[] {
  return differingKeys(before, after).map((keys) => ({
    path: printPath(keys),
    before: valueAt(before, keys),
    after: valueAt(after, keys),
  }));
}
