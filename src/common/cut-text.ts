import { isBlank, type Node } from '#core';

const cutKeys = new WeakMap<Node, ReadonlySet<string>>();

/**
 * The keys of a mapping that may be pieces of a text. Inside `{ }` a comma ends unquoted text, so `{ password: ab,cd }` has
 * a key `cd` with no value. No message may show such a key.
 */
export function keysCutFromText(node: Node | undefined): ReadonlySet<string> {
  if (node?.kind !== 'map') return new Set();
  if (!cutKeys.has(node)) {
    const keys = new Set<string>();
    let before: Node | undefined;
    for (const [key, child] of node.entries) {
      const { file, line } = child.origin;
      const isUnquoted = before?.kind === 'leaf' && before.unquoted !== undefined;
      // `pass:hunter2` is a key and a value that lack the space between them.
      if (
        isBlank(child) &&
        isUnquoted &&
        !/^\w+:/.test(key) &&
        before?.origin.line === line &&
        before?.origin.file === file
      )
        keys.add(key);
      before = child;
    }
    cutKeys.set(node, keys);
  }
  return cutKeys.get(node) as ReadonlySet<string>;
}

export const CUT_AT_COMMA =
  'inside { }, a comma ends a text and starts a new key; if this is a part of the text, put all of it in quotes';
