import {
  childNode,
  childValue,
  isBlank,
  isEditorHint,
  isMapping,
  type Issue,
  type Key,
  type Keys,
  looseName,
  type Node,
  printPath,
  TypoFinder,
} from '#core';
import { CUT_AT_COMMA, keysCutFromText } from '../../common/cut-text.js';
import { isSecretPath } from '../../common/secret-name.js';
import { chooseBranch } from './choose-readings.js';
import { hintForKey, otherBranchHint } from './key-hints.js';
import type { Shape } from './shape.js';

export const ANCHOR_HOLDER = /^(?:x-|\.)/;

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

/**
 * A warning for each key that is not in the schema, or that is in the input but not in the output. A key that the schema
 * declares gets no warning, because a transform may have renamed it.
 */
export function droppedKeys(node: Node, output: unknown, fullShape: Shape | undefined, keys: Keys): Issue[] {
  if (node.kind === 'leaf') return [];
  const shape = fullShape && fullShape.branches.length > 1 ? chooseBranch(node, fullShape, keys).shape : fullShape;
  const issues: Issue[] = [];
  let known: TypoFinder | undefined;
  const visit = (child: Node, key: Key): void => {
    // A transform may make a key that the schema does not take.
    const knowsInputKeys = shape?.canRunAlone && !shape.isPreprocessed;
    const isKept = typeof key === 'number' || (!knowsInputKeys && isMapping(output) && Object.hasOwn(output, key));
    if (isKept || !(shape ? shape.lacks(key) : isMapping(output))) {
      // Inside a zod schema that accepts anything, only the user's own code can drop a key, so there is no warning.
      if (child.kind === 'leaf' || (shape?.canRunAlone && !shape.child(key))) return;
      for (const issue of droppedKeys(child, childValue(output, key), shape?.child(key), [...keys, key]))
        issues.push(issue);
    } else if (!ANCHOR_HOLDER.test(key) && !isEditorHint(child)) {
      known ??= shape?.typoFinder ?? new TypoFinder(Object.keys(output as object));
      // A preprocess step may have renamed it.
      if (shape?.isPreprocessed && known.correctionsOf(key).every((name) => looseName(key) === looseName(name))) return;
      const switchHint = fullShape !== shape && otherBranchHint(key, node, fullShape);
      if (switchHint)
        issues.push({
          message: `this is ignored, because ${switchHint}`,
          path: printPath([...keys, key]),
          origin: child.origin,
        });
      else if (child.origin.kind !== 'file' && fullShape !== shape && fullShape?.keys.includes(key))
        issues.push({ message: OTHER_BRANCH, path: printPath([...keys, key]), origin: child.origin });
      else issues.push(unknownKey('the schema has no such key, so it is ignored', keys, node, key, shape, known));
    }
  };
  (node.kind === 'map' ? node.entries : node.items).forEach(visit);
  return issues;
}
