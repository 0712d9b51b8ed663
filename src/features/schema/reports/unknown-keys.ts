import { childNode, isBlank, type Issue, type Keys, looseName, type Node, printPath, type TypoFinder } from '#core';
import type { Shape } from '#features/schema';
import { CUT_AT_COMMA, keysCutFromText } from '../../../common/cut-text.js';
import { isSecretPath } from '../../../common/secret-name.js';
import { hintForKey, otherBranchHint } from './key-hints.js';

export function unknownKey(
  what: string,
  keys: Keys,
  parent: Node,
  key: string,
  shape: Shape | undefined,
  known = shape?.typoFinder,
): Issue {
  const node = childNode(parent, key);
  if (keysCutFromText(parent).has(key))
    return { message: `${what}; ${CUT_AT_COMMA}`, path: printPath([...keys, '...']), origin: (node as Node).origin };
  // `{pass:hunter2}` is one key with no value, so what follows the colon may be a password.
  const shown = node && isBlank(node) ? key.replace(isSecretPath(keys) ? /.+/s : /(?<=[:= ]).+/s, '...') : key;
  return {
    message: what + hintForKey(key, shape, known),
    path: printPath([...keys, shown]),
    origin: (node ?? parent).origin,
  };
}

const OTHER_BRANCH = 'this is for another branch of the union than the one that applies, so it is ignored';

/** A key that the schema drops. `shape` is the branch of `fullShape` that applies. */
export interface DroppedKey {
  readonly keys: Keys;
  readonly parent: Node;
  readonly key: string;
  readonly shape: Shape | undefined;
  readonly fullShape: Shape | undefined;
  readonly known: TypoFinder;
}

/** Undefined if a preprocess step may have renamed the key. */
export function droppedKeyWarning({ keys, parent, key, shape, fullShape, known }: DroppedKey): Issue | undefined {
  if (shape?.isPreprocessed && known.correctionsOf(key).every((name) => looseName(key) === looseName(name)))
    return undefined;
  const { origin } = childNode(parent, key) as Node;
  const path = printPath([...keys, key]);
  const switchHint = fullShape !== shape && otherBranchHint(key, parent, fullShape);
  if (switchHint) return { message: `this is ignored, because ${switchHint}`, path, origin };
  if (origin.kind !== 'file' && fullShape !== shape && fullShape?.keys.includes(key))
    return { message: OTHER_BRANCH, path, origin };
  return unknownKey('the schema has no such key, so it is ignored', keys, parent, key, shape, known);
}
