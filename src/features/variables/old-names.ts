// Variables whose names follow a path that the option `renamed` lists as old.
import type { Renames } from '#features/renamed';
import { squeezedPath, variablePart } from '../../common/name-words.js';

/**
 * The name that a variable would have for the new path, without the prefix. Undefined if it does not start with an old
 * path. `isOtherKey` tells whether the name as it is fits a key that is not below the old one.
 */
export function newNameOf(
  rest: string,
  renames: Renames,
  isDoubled: boolean,
  isOtherKey: (old: readonly string[]) => boolean,
): { rest: string; oldKeys: readonly string[] } | undefined {
  // The separators stay in the list, after each word.
  const pieces = rest.split(/(_+)/);
  for (const { from, count } of renames.oldPathsIn(pieces.filter((_, index) => index % 2 === 0))) {
    const [start, end] = [pieces.slice(0, 2 * count - 1).join(''), pieces.slice(2 * count - 1).join('')];
    const fitsSeparator =
      !isDoubled || (squeezedPath(start.split('__')) === squeezedPath(from) && /^(?:$|__|_FILE$)/.test(end));
    const keys = renames.newKeysOf(from) ?? from;
    if (!fitsSeparator || squeezedPath(keys) === squeezedPath(from) || isOtherKey(from)) continue;
    return { rest: keys.map(variablePart).join('__') + end, oldKeys: from };
  }
  return undefined;
}
