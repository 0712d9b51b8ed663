import { type Finding, type Key, type Keys, type MergedSection, type Node, notice, printPath } from '#core';

/** `${NAME}`, with or without a default. Its group is the name. */
export const VARIABLE_REFERENCE = /\$\{([A-Za-z_]\w*)(?:\}|:?[-?+])/;

/**
 * For lint rules about text from outside the files, and about text with a `${` in it. `check` gets each such value and each
 * mapping or list above one, and returns a message or false. Nothing below a node with a message is looked at.
 */
export function findInTexts(
  sections: readonly MergedSection[],
  check: (node: Node, keys: Keys) => string | false,
): Finding[] {
  const issues: Finding[] = [];
  const keys: Key[] = [];
  const visit = (node: Node, key: Key): void => {
    const isPlainValue =
      node.kind === 'leaf' && node.text === undefined && !(typeof node.value === 'string' && node.value.includes('${'));
    if (isPlainValue) return;
    keys.push(key);
    const message = check(node, keys);
    if (message) issues.push(notice(message, printPath(keys), node.origin));
    else if (node.kind !== 'leaf' && node.text === undefined)
      (node.kind === 'map' ? node.entries : node.items).forEach(visit);
    keys.pop();
  };
  for (const { name, tree } of sections) if (tree) visit(tree, name);
  return issues;
}
