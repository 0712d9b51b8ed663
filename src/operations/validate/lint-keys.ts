import {
  blank,
  childNode,
  childrenOf,
  type ConfigFile,
  type FileLayer,
  isBase,
  type Issue,
  isWhole,
  type Keys,
  type Leaf,
  type MapNode,
  type MergedSection,
  mergeLayers,
  type Node,
  type Pipeline,
  printPath,
  topOfSections,
} from '#core';
import type { KnownKeys } from '#features/variables';
import { loadVariables } from '#on-demand';
import { variablePart } from '../../common/name-words.js';
import { Speller } from '../../common/typos.js';
import { schemasOf } from '../../features/schema/options.js';

const KEY_AND_VALUE = /^([A-Za-z_][\w.-]*):(?!\/\/)\S+$/;

/** With no schema to say which keys exist, the lowest base file does. The walk starts at the top of the config. */
export function misplacedKeys({ inventory, settings }: Pipeline, sections: readonly MergedSection[]): Issue[] {
  const lowest = inventory.whole.layers?.find(({ file }) => isBase(file));
  const [merged, base] = [new Map<string, Node>(), new Map<string, Node>()];
  for (const { name, layers } of sections) {
    if (!layers.tree) continue;
    const schema = schemasOf(settings).of(name);
    const isJudged = schema && (schema.isOpaque || schema.shape?.branches.some(({ named }) => named));
    if (!isJudged) merged.set(name, layers.tree);
    // Only a key that an overlay adds to a whole file can be new at the top. Any file may make a section of its own.
    const isNew =
      lowest && layers.files.every(({ file }) => isWhole(file) && file !== lowest.file) && layers.files.length > 0;
    const below = childNode(settings.defaults, name);
    if (!isNew || isJudged || below)
      base.set(name, (!isJudged && baseOf(name, layers.files, below)) || blank(layers.tree.origin));
  }
  if (merged.size === 0) return [];
  const issues: Issue[] = [];
  visit(topOfSections(merged), topOfSections(base), [], issues);
  return issues;
}

function baseOf(name: string, files: readonly FileLayer[], defaults: Node | undefined): Node | undefined {
  const first = files[0]?.file;
  const isLowest = (file: ConfigFile): boolean => (isWhole(file) ? file === first : file.location === first?.location);
  return mergeLayers(
    name,
    files.filter(({ file }) => isBase(file) && isLowest(file)),
    defaults,
  );
}

function visit(node: Node, base: Node | undefined, keys: Keys, issues: Issue[]): void {
  const report = (message: string, at: Keys, { origin }: Node): number =>
    issues.push({ message, path: printPath(at), origin });
  if (node.kind === 'leaf' && lacksSpaces(node))
    report('this is one string, not a mapping; a space must follow each colon', keys, node);
  // What no higher layer has touched has no new key.
  const mendOf = node !== base && node.kind === 'map' && base?.kind === 'map' && createMender(node, base, keys);
  for (const [key, child] of childrenOf(node)) {
    const lower = childNode(base, key);
    const mend = !lower && mendOf && mendOf(String(key), child);
    if (mend) report(`this adds a new key, and changes none; ${mend}`, [...keys, key], child);
    if (child.kind !== 'leaf' || child.isBelowKey) visit(child, lower, [...keys, key], issues);
  }
}

/** Returns a function that says what a new key of this mapping was meant to be, if that is all but certain. */
function createMender(merged: MapNode, base: MapNode, keys: Keys): (key: string, child: Node) => string | undefined {
  let known: KnownKeys | undefined;
  let speller: Speller | undefined;
  return (key, child) => {
    const isWrapped =
      key === keys.at(-1) && child.kind === 'map' && [...child.entries.keys()].some((each) => base.entries.has(each));
    if (isWrapped) return `the file is already ${printPath(keys)}, so its keys go at the top level`;

    // A file that sets both keys means both.
    const isSetToo = (name: string): boolean =>
      child.origin.kind === 'file' && merged.entries.get(name)?.origin.file === child.origin.file;
    const near = (speller ??= new Speller(base.entries.keys())).correctionsOf(key).find((name) => !isSetToo(name));
    const joined = /[_.]/.test(key)
      ? (known ??= loadVariables().knownKeysIn(base)).cut(variablePart(key))?.[0]?.keys
      : undefined;
    const meant = near === undefined ? (joined && joined.length > 1 ? joined : undefined) : [near];
    return meant && `did you mean ${printPath([...keys, ...meant])}?`;
  };
}

/** `min:1` and `max:2` on the lines below a key. One alone may be `localhost:80`, unless it replaces a mapping. */
function lacksSpaces({ isBelowKey, unquoted = '', replaced }: Leaf): boolean {
  if (!isBelowKey) return false;
  const keys = unquoted.split(/\s+/).map((word) => KEY_AND_VALUE.exec(word)?.[1]);
  return (
    !keys.includes(undefined) && new Set(keys).size === keys.length && (keys.length > 1 || replaced?.kind === 'map')
  );
}
