import { type Key, type Keys, looseName, wordsOf } from '#core';

/** A key as it is written in the name of an environment variable: `maxSize` is `MAX_SIZE`. */
export function variablePart(key: string): string {
  return wordsOf(key).replaceAll(' ', '_').toUpperCase();
}

/** A key without all that the name of a variable cannot show: letter case, `_`, `-` and `.`. */
export function squeezed(key: Key): string {
  return looseName(String(key)).replaceAll('.', '');
}

/** The same for a path. */
export function squeezedPath(keys: Keys): string {
  return keys.map(squeezed).join('\0');
}

/** Of the keys that are equal to a word when squeezed, those whose dots agree with it too, if there are any. */
export function closestKeys(keys: readonly string[], word: string): readonly string[] {
  const exact = keys.length > 1 ? keys.filter((key) => looseName(key) === looseName(word)) : keys;
  return exact.length > 0 ? exact : keys;
}
