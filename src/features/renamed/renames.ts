import {
  childNode,
  type ConfigError,
  type FileLayer,
  groupBy,
  isIndex,
  type Issue,
  isWhole,
  type Keys,
  mergeNodes,
  nest,
  type Node,
  nodeAt,
  oncePerConfig,
  parsePath,
  type Path,
  printPath,
  problem,
  startsWith,
} from '#core';
import type { Variable } from '#features/variables';
import { squeezed, squeezedPath } from '../../common/name-words.js';
import { renamedMessage, type RenamedOptions } from './options.js';
import { type Move, type Rename, type RenameIndex, takeOldKeys, treesOfMoves } from './rename-tree.js';

export const renamesOf = oncePerConfig(({ options }) => new Renames((options as RenamedOptions).renamed ?? {}));

/** One file's layer with its old keys moved. */
interface RenamedLayer {
  /** From the top of the config, lowest first. */
  readonly trees: readonly Node[];
  readonly warningsBySection: ReadonlyMap<string, readonly Issue[]>;
}

/** The option `renamed`, once it is checked. */
export class Renames {
  readonly all: readonly Rename[];
  /** The sections from which a key moves to another. */
  readonly leftSections: ReadonlySet<string>;
  private readonly index: RenameIndex = { inside: new Map() };
  private readonly byWords: ReadonlyMap<string, Rename>;
  private readonly acrossByDestination: ReadonlyMap<string, readonly Rename[]>;
  private byJoinedWords: ReadonlyMap<string, readonly string[]> | undefined;
  private readonly layers = new WeakMap<FileLayer, RenamedLayer>();

  constructor(option: Readonly<Record<string, Path>>) {
    this.all = Object.entries(option).map(([from, to]) => checkedRename(from, to));
    for (const rename of this.all) {
      const entry = rename.from.reduce((above, key) => {
        if (!above.inside.has(key)) above.inside.set(key, { inside: new Map() });
        return above.inside.get(key) as RenameIndex;
      }, this.index);
      entry.rename = rename;
    }
    this.byWords = new Map(this.all.map((rename) => [squeezedPath(rename.from), rename]));
    const across = this.all.filter(({ from, to }) => from[0] !== to[0]);
    this.acrossByDestination = groupBy(across, ({ to }) => to[0] as string);
    this.leftSections = new Set(across.map(({ from }) => from[0] as string));
    const checked = new Set<string>();
    for (const { from } of this.all) this.newKeysOf(from, checked);
  }

  /** The other sections that a key of this one may have been in. */
  sectionsMovingInto(section: string): string[] {
    const found = new Set([section]);
    for (const each of found)
      for (const { from } of this.acrossByDestination.get(each) ?? []) found.add(from[0] as string);
    return [...found].slice(1).reverse();
  }

  /**
   * The path that an old one has now, or undefined if it is not old. Letter case, `_` and `-` do not count, as in the name of
   * a variable. A path in `checked` is known to lead into no cycle.
   */
  newKeysOf(old: readonly string[], checked?: Set<string>): readonly string[] | undefined {
    const used = new Set<Rename>();
    let keys = old;
    for (;;) {
      const rename = keys.map((_, depth) => this.byWords.get(squeezedPath(keys.slice(0, depth + 1)))).findLast(Boolean);
      // A rename that changes only the spelling, as from `max_size` to `maxSize`, matches its own result.
      if (!rename || (startsWith(keys, rename.to) && squeezedPath(rename.from) === squeezedPath(rename.to))) break;
      if (used.has(rename)) throw problem('USAGE', `options.renamed has a cycle through ${printPath(rename.from)}`);
      if (checked?.has(keys.join('\0'))) break;
      checked?.add(keys.join('\0'));
      used.add(rename);
      keys = [...rename.to, ...keys.slice(rename.from.length)];
    }
    return used.size > 0 ? keys : undefined;
  }

  /** For a variable whose keys are known, such as `--set web.host=x`. */
  withNewKeys(variable: Variable): Variable {
    const keys = this.newKeysOf(variable.keys);
    const isOnlySpelling = keys && variable.ignoresCase && squeezedPath(keys) === squeezedPath(variable.keys);
    if (!keys || isOnlySpelling) return variable;
    return { ...variable, keys, isBare: variable.isBare && keys.length === 1, oldKeys: variable.keys };
  }

  /** The sections that get a value from an old key in this layer. */
  destinationsIn(layer: FileLayer): string[] {
    return [...this.renamed(layer).warningsBySection.keys()];
  }

  /** What a layer says about one section, once its old keys are moved. Undefined if it says nothing about it. */
  layerFor(section: string, layer: FileLayer): FileLayer | undefined {
    const { file } = layer;
    const { trees, warningsBySection } = this.renamed(layer);
    const isOwn = isWhole(file) || file.at[0] === section;
    const inSection = trees.flatMap((tree) => childNode(tree, section) ?? []);
    if (warningsBySection.size === 0) return isOwn && (!isWhole(file) || inSection.length > 0) ? layer : undefined;
    if (inSection.length === 0) return undefined;
    const warnings = [...((isOwn && layer.warnings) || []), ...(warningsBySection.get(section) ?? [])];
    const changed = { ...layer, warnings, isAsParsed: false, original: layer };
    if (isWhole(file)) return { ...changed, trees };
    return { ...changed, trees: inSection, file: { ...file, at: [section], isOptional: !isOwn || file.at.length > 1 } };
  }

  private renamed(layer: FileLayer): RenamedLayer {
    const known = this.layers.get(layer);
    if (known) return known;
    const documents = layer.trees.map((node) =>
      takeOldKeys(nest([{ keys: layer.file.at, node }], 0), this.index, this.all.length),
    );
    const warnings = documents.flatMap(({ rest, moves }) =>
      moves.map(({ keys, node, writtenAt }) => {
        const isBeaten = node.kind !== 'map' && nodeAt(rest, keys) !== undefined;
        const message = isBeaten
          ? `this key was renamed to ${printPath(keys)}, which is set here too, so this is ignored`
          : renamedMessage(keys);
        return { section: String(keys[0]), issue: { message, path: printPath(writtenAt), origin: node.origin } };
      }),
    );
    const result = {
      trees: documents.flatMap(({ rest, moves }) => [...treesOfMoves(moves), ...(rest ? [rest] : [])]),
      warningsBySection: new Map(
        [...groupBy(warnings, ({ section }) => section)].map(([section, all]) => [
          section,
          all.map(({ issue }) => issue),
        ]),
      ),
    };
    this.layers.set(layer, result);
    return result;
  }

  /** The same for data at a path, such as the JSON of a variable. Undefined if it has no old key that stays inside it. */
  renamedInside(keys: Keys, node: Node): { node: Node; moves: readonly Move[] } | undefined {
    if (node.kind !== 'map') return undefined;
    const { rest, moves } = takeOldKeys(nest([{ keys, node }], 0), this.index, this.all.length);
    if (moves.length === 0 || moves.some((move) => !startsWith(move.keys, keys))) return undefined;
    const top = [...treesOfMoves(moves), ...(rest ? [rest] : [])].reduce((lower, upper) =>
      mergeNodes(lower, upper, []),
    );
    return { node: { ...(nodeAt(top, keys) as Node), text: undefined }, moves };
  }

  /** The old paths that the words of a variable's name may start with, longest first, and how many words each takes. */
  oldPathsIn(words: readonly string[]): { readonly from: readonly string[]; readonly count: number }[] {
    this.byJoinedWords ??= new Map(this.all.map(({ from }) => [from.map(squeezed).join(''), from]));
    const starts = words.slice(0, MAX_WORDS).map((_, index) => ({
      from: this.byJoinedWords?.get(squeezed(words.slice(0, index + 1).join(''))),
      count: index + 1,
    }));
    return starts.flatMap(({ from, count }) => (from ? { from, count } : [])).reverse();
  }
}

const MAX_WORDS = 32;

function checkedRename(oldPath: string, newPath: Path): Rename {
  const [from, to] = [oldPath, newPath].map((path) => parsePath(path).map(String)) as [string[], string[]];
  const failure = (message: string): ConfigError => problem('USAGE', `options.renamed: ${printPath(from)} ${message}`);
  if ([...from, ...to].some((key) => key === '*' || isIndex(key)))
    throw failure('must be a path of keys, without * or the index of a list');
  if (startsWith(to, from)) throw failure('cannot be renamed to itself, or to a path below itself');
  return { from, to };
}
