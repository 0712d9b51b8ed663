import type { Issue } from '../error.js';
import { isBase, isWhole } from '../files/config-file.js';
import { mergeLayers } from '../files/merge-layers.js';
import type { MergedSection } from '../section/merged-section.js';
import { childNode, childrenOf, type Leaf, type MapNode, type Node } from '../tree/node.js';
import { printPath } from '../tree/path.js';
import type { Keys } from '../tree/plain.js';
import { isSlip } from '../tree/spelling.js';
import { keysJoinedAs, knownIn } from './joined-keys.js';

const MOST_COMPARED = 100_000;
const KEY_AND_VALUE = /^([A-Za-z_][\w.-]*):(?!\/\/)\S+$/;

/** With no schema to say which keys exist, the lowest base file does. */
export function misplacedKeys({ name, schema, inputs }: MergedSection): Issue[] {
  const { tree, files } = inputs;
  if (!tree || (schema && schema.shape?.branches.some(({ named }) => named) !== false)) return [];
  const base = mergeLayers(
    name,
    files.filter(
      ({ file }) =>
        isBase(file) && (isWhole(file) ? file === files[0]?.file : file.location === files[0]?.file.location),
    ),
  );
  const issues: Issue[] = [];

  const visit = (node: Node, lower: Node | undefined, keys: Keys): void => {
    const report = (message: string, at: Keys, { origin }: Node): number =>
      issues.push({ message, path: printPath(at), origin });
    if (node.kind === 'leaf' && lacksSpaces(node))
      report('this is one string, not a mapping; a space must follow each colon', keys, node);
    for (const [key, child] of childrenOf(node)) {
      const isNew = node.kind === 'map' && lower?.kind === 'map' && !lower.entries.has(String(key));
      const mend = isNew && mendOf(String(key), node, lower, keys);
      if (mend) report(`this adds a new key, and changes none; ${mend}`, [...keys, key], child);
      visit(child, childNode(lower, key), [...keys, key]);
    }
  };
  visit(tree, base, [name]);
  return issues;
}

function mendOf(key: string, merged: MapNode, base: MapNode, keys: Keys): string | undefined {
  const child = merged.entries.get(key) as Node;
  const isWrapped =
    key === keys.at(-1) && child.kind === 'map' && [...child.entries.keys()].some((each) => base.entries.has(each));
  if (isWrapped) return `the file is already ${printPath(keys)}, so its keys go at the top level`;
  if ((merged.entries.size - base.entries.size) * base.entries.size > MOST_COMPARED) return undefined;

  // A file that sets both keys means both.
  const isSetToo = (name: string): boolean =>
    child.origin.kind === 'file' && merged.entries.get(name)?.origin.file === child.origin.file;
  const near = [...base.entries.keys()].find((name) => isSlip(key, name) && !isSetToo(name));
  const joined = /[_.]/.test(key) ? keysJoinedAs(key, knownIn(base, undefined)) : undefined;
  const meant = near === undefined ? (joined && joined.length > 1 ? joined : undefined) : [near];
  return meant && `did you mean ${printPath([...keys, ...meant])}?`;
}

/** `min:1` and `max:2` on the lines below a key. One alone may be `localhost:80`, unless it replaces a mapping. */
function lacksSpaces({ isBelowKey, unquoted = '', replaced }: Leaf): boolean {
  if (!isBelowKey) return false;
  const keys = unquoted.split(/\s+/).map((word) => KEY_AND_VALUE.exec(word)?.[1]);
  return (
    !keys.includes(undefined) && new Set(keys).size === keys.length && (keys.length > 1 || replaced?.kind === 'map')
  );
}
