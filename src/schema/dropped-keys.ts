import type { Issue } from '../error.js';
import { childNode, childrenOf, isBlank, type Node } from '../tree/node.js';
import { printPath } from '../tree/path.js';
import { childValue, isMapping, type Keys } from '../tree/plain.js';
import { isSecretName } from '../tree/secret-name.js';
import { didYouMean } from '../tree/spelling.js';
import type { Shape } from './shape.js';

export const ANCHOR_HOLDER = /^(?:x-|\.)/;

export function unknownKey(what: string, keys: Keys, parent: Node, key: string, known: readonly string[]): Issue {
  const node = childNode(parent, key);
  // `{pass:hunter2}` is one key with no value, so what follows the colon may be a password.
  const shown = node && isBlank(node) ? key.replace(keys.some(isSecretName) ? /.+/s : /(?<=[:= ]).+/s, '...') : key;
  return {
    message: what + didYouMean(key, known, (name) => printPath([name])),
    path: printPath([...keys, shown]),
    origin: (node ?? parent).origin,
  };
}

/** A warning for each key that went into a schema and did not come out. One that the schema names was only renamed. */
export function droppedKeys(node: Node, output: unknown, shape: Shape | undefined, keys: Keys): Issue[] {
  const issues: Issue[] = [];
  let known: string[] | undefined;
  for (const [key, child] of childrenOf(node)) {
    const isKept = typeof key === 'number' || (isMapping(output) && Object.hasOwn(output, key));
    if (isKept || (shape ? shape.declares(key) : !isMapping(output))) {
      if (child.kind === 'leaf') continue;
      for (const issue of droppedKeys(child, childValue(output, key), shape?.child(key), [...keys, key]))
        issues.push(issue);
    } else if (!ANCHOR_HOLDER.test(key)) {
      known ??= shape?.keys ?? Object.keys(output as object);
      issues.push(unknownKey('the schema has no such key, so it is ignored', keys, node, key, known));
    }
  }
  return issues;
}
