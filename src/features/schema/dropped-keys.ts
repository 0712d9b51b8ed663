import { childValue, isEditorHint, isMapping, type Issue, type Key, type Keys, type Node, TypoFinder } from '#core';
import { loadSchemaReports } from '#on-demand';
import { chooseBranch } from './choose-readings.js';
import type { Shape } from './shape.js';

export const ANCHOR_HOLDER = /^(?:x-|\.)/;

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
      const warning = loadSchemaReports().droppedKeyWarning({ keys, parent: node, key, shape, fullShape, known });
      if (warning) issues.push(warning);
    }
  };
  (node.kind === 'map' ? node.entries : node.items).forEach(visit);
  return issues;
}
