import {
  childNode,
  childrenOf,
  deepestNode,
  displayOrigin,
  type Finding,
  groupBy,
  type MapNode,
  type Node,
  nodeAt,
  notice,
  printPath,
  topOfSections,
} from '#core';
import { inputNameOf, type Outcome } from '#features/variables';
import { squeezed } from '../../../common/name-words.js';
import type { VariableLint } from './lint.js';
import { isStandardVariable } from './standard-variables.js';

type Placement = Extract<Outcome, { kind: 'placed' }>;

/** Reports on inputs that have set a key, but perhaps not as their writer meant, or not for long. */
export function surprisingPlacements({ sections, outcomes }: VariableLint): Finding[] {
  const top = topOfSections(sections.flatMap(({ name, layers: { tree } }) => (tree ? [[name, tree] as const] : [])));
  const placements = outcomes
    .all()
    .flatMap((account) => account.outcomes.filter((outcome) => outcome.kind === 'placed'));
  const byEntry = groupBy(placements, ({ keys }) => keys.map((_, depth) => keys.slice(0, depth + 1).join('\0')));
  return placements
    .flatMap((placement) => {
      const { variable, keys, newAt } = placement;
      if (variable.isOutranked) return [];
      const isAlone = newAt !== undefined && byEntry.get(keys.slice(0, newAt + 1).join('\0'))?.length === 1;
      return (
        lostWithoutTrace(placement, top) ??
        fromStandardVariable(placement, top) ??
        (isAlone && entryBesideOther(placement, top)) ??
        []
      );
    })
    .filter((finding) => finding !== false);
}

/** `explain` shows a value that lost to another at its key. It cannot show one whose place has become a mapping or is gone. */
function lostWithoutTrace({ variable: { origin }, keys, node }: Placement, top: Node): Finding | undefined {
  const isShown = (own: Node, final: Node | undefined): boolean =>
    final !== undefined &&
    (final === own ||
      final.kind === 'leaf' ||
      [...childrenOf(own)].some(([key, child]) => isShown(child, childNode(final, key))) ||
      [...childrenOf(final)].length === 0 ||
      (own.kind === final.kind && [...childrenOf(own)].length === 0));
  const { node: final, depth } = deepestNode(top, keys);
  if (!final || depth === 0 || (depth === keys.length ? isShown(node, final) : final.kind === 'leaf')) return undefined;
  const [rival, path] = [final.origin, printPath(keys.slice(0, depth))];
  const message = `this has no effect, because ${displayOrigin(rival)} replaces ${path} with a ${final.kind === 'map' ? 'mapping' : 'list'}; remove one of the two`;
  // A higher layer may do that on purpose.
  return {
    message,
    path: printPath(keys),
    origin,
    isNotice: rival.kind !== origin.kind || rival.file !== origin.file || origin.kind === 'argv',
  };
}

function fromStandardVariable({ variable: { origin, isShared }, keys }: Placement, top: Node): Finding | undefined {
  if (!isShared || !isStandardVariable(origin) || nodeAt(top, keys)?.origin !== origin) return undefined;
  const advice =
    'if that is intended, name it in an env mark or in env.aliases, and if not, rename the key or use a prefix';
  return notice(`this is a standard variable of the system, and it sets this key; ${advice}`, printPath(keys), origin);
}

/** `STORAGE_S3_ACCESS_KEY` makes the entry `s3_access`, though its writer may have thought that `s3` has an `accessKey`. */
function entryBesideOther({ variable, keys, newAt = 0 }: Placement, top: Node): Finding | undefined {
  const { origin, ignoresCase } = variable;
  if (!ignoresCase || newAt === keys.length - 1 || inputNameOf(origin).includes('__')) return undefined;
  const [record, words] = [nodeAt(top, keys.slice(0, newAt)), String(keys[newAt]).split('_')];
  if (record?.kind !== 'map' || words.length < 2) return undefined;
  const other = words
    .slice(1)
    .map((_, count) => entriesByName(record).get(squeezed(words.slice(0, count + 1).join(''))))
    .findLast(Boolean);
  if (other === undefined) return undefined;
  const message = `this makes a new entry, and sets nothing in ${printPath([other])}; if that is intended, put two underscores after the entry's name`;
  return notice(message, printPath(keys), origin);
}

const indexes = new WeakMap<MapNode, Map<string, string>>();

function entriesByName(record: MapNode): Map<string, string> {
  if (!indexes.has(record)) indexes.set(record, new Map([...record.entries.keys()].map((key) => [squeezed(key), key])));
  return indexes.get(record) as Map<string, string>;
}
