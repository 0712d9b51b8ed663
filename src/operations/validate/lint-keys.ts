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
  TypoFinder,
} from '#core';
import type { KnownKeys } from '#features/variables';
import { loadVariables } from '#on-demand';
import { variablePart } from '../../common/name-words.js';
import { schemasOf } from '../../features/schema/options.js';

const KEY_AND_VALUE = /^([A-Za-z_][\w.-]*):(?!\/\/)\S+$/;

/**
 * Finds keys that were probably added by mistake. Where no schema lists the valid keys, the lowest base file is used
 * instead. The walk starts at the top of the config.
 */
export function misplacedKeys({ inventory, settings }: Pipeline, sections: readonly MergedSection[]): Issue[] {
  const lowest = inventory.whole.layers?.find(({ file }) => isBase(file));
  const [merged, base] = [new Map<string, Node>(), new Map<string, Node>()];
  for (const { name, layers } of sections) {
    if (!layers.tree) continue;
    const schema = schemasOf(settings).of(name);
    const isCheckedBySchema = schema && (schema.isOpaque || schema.shape?.branches.some(({ named }) => named));
    if (!isCheckedBySchema) merged.set(name, layers.tree);
    // A top-level key counts as new only if an overlay adds it to a whole file. Any file in a directory may create a
    // section.
    const isNew =
      lowest && layers.files.every(({ file }) => isWhole(file) && file !== lowest.file) && layers.files.length > 0;
    const below = childNode(settings.defaults, name);
    if (!isNew || isCheckedBySchema || below)
      base.set(name, (!isCheckedBySchema && baseOf(name, layers.files, below)) || blank(layers.tree.origin));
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
  // A mapping that no higher layer has changed cannot have a new key.
  const suggestFix =
    node !== base && node.kind === 'map' && base?.kind === 'map' && createFixSuggester(node, base, keys);
  for (const [key, child] of childrenOf(node)) {
    const lower = childNode(base, key);
    const fix = !lower && suggestFix && suggestFix(String(key), child);
    if (fix) report(`this adds a new key, and does not override an existing one; ${fix}`, [...keys, key], child);
    if (child.kind !== 'leaf' || child.isBelowKey) visit(child, lower, [...keys, key], issues);
  }
}

/** Returns a function that suggests a fix for a new key of this mapping, if the key is almost certainly a mistake. */
function createFixSuggester(
  merged: MapNode,
  base: MapNode,
  keys: Keys,
): (key: string, child: Node) => string | undefined {
  let known: KnownKeys | undefined;
  let typoFinder: TypoFinder | undefined;
  return (key, child) => {
    const isWrapped =
      key === keys.at(-1) && child.kind === 'map' && [...child.entries.keys()].some((each) => base.entries.has(each));
    if (isWrapped) return `the file is already ${printPath(keys)}, so its keys go at the top level`;

    // If one file sets both keys, the new one is not a typo.
    const isSetToo = (name: string): boolean =>
      child.origin.kind === 'file' && merged.entries.get(name)?.origin.file === child.origin.file;
    const near = (typoFinder ??= new TypoFinder(base.entries.keys()))
      .correctionsOf(key)
      .find((name) => !isSetToo(name));
    const joined = /[_.]/.test(key)
      ? (known ??= loadVariables().knownKeysIn(base)).cut(variablePart(key))?.[0]?.keys
      : undefined;
    const meant = near === undefined ? (joined && joined.length > 1 ? joined : undefined) : [near];
    return meant && `did you mean ${printPath([...keys, ...meant])}?`;
  };
}

/**
 * Detects missing spaces, as in `min:1` and `max:2` on the lines below a key. A single one may be a string such as
 * `localhost:80`, so it counts only if it replaces a mapping.
 */
function lacksSpaces({ isBelowKey, unquoted = '', replaced }: Leaf): boolean {
  if (!isBelowKey) return false;
  const keys = unquoted.split(/\s+/).map((word) => KEY_AND_VALUE.exec(word)?.[1]);
  return (
    !keys.includes(undefined) && new Set(keys).size === keys.length && (keys.length > 1 || replaced?.kind === 'map')
  );
}
