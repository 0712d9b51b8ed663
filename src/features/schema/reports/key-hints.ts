import { displayOrigin, looseName, type Node, printPath, type TypoFinder, wordsOf } from '#core';
import type { Shape } from '#features/schema';
import { squeezed } from '../../../common/name-words.js';

const MAX_WORDS = 8;

/** The end of a message about a key that the schema does not have: what its writer probably meant, or `''`. */
export function hintForKey(key: string, shape: Shape | undefined, known: TypoFinder | undefined): string {
  const nested = shape && nestedPathOf(wordsOf(key).split(' '), shape);
  if (nested && nested.length > 1) {
    if (!key.includes('.')) return `; did you mean ${printPath(nested)}?`;
    return `; a dot does not nest keys in YAML, so write ${nested.slice(0, -1).join(': { ')}: { ${nested.at(-1)}: ...${' }'.repeat(nested.length - 1)}`;
  }
  // Two letters are half of a short name, so `host` is no typo of `port`.
  const name = known?.nearest(key);
  if (name === undefined || (Math.max(key.length, name.length) <= 4 && isOtherWord(key, name))) return '';
  return `; did you mean ${printPath([name])}?`;
}

function isOtherWord(key: string, name: string): boolean {
  const [a, b] = [[...looseName(key)], [...looseName(name)]];
  return (
    a.length === b.length &&
    a.filter((letter) => !b.includes(letter)).length + b.filter((letter) => !a.includes(letter)).length > 2
  );
}

/** The path in the schema whose keys are these words, as `db.host` is for `DB_HOST`. */
function nestedPathOf(words: readonly string[], shape: Shape): string[] | undefined {
  if (words.length === 0) return [];
  for (let count = 1; count <= words.length && words.length <= MAX_WORDS; count++) {
    const run = words.slice(0, count).join('');
    const key = keysBySqueezedName(shape).get(run);
    const child = key === undefined ? undefined : shape.child(key);
    const rest = child && nestedPathOf(words.slice(count), child);
    if (rest) return [key as string, ...rest];
  }
  return undefined;
}

const indexes = new WeakMap<Shape, Map<string, string>>();

function keysBySqueezedName(shape: Shape): Map<string, string> {
  if (!indexes.has(shape)) indexes.set(shape, new Map(shape.keys.map((key) => [squeezed(key), key])));
  return indexes.get(shape) as Map<string, string>;
}

/** For a key of one branch of a union, beside a key that only another branch has: why it does not count, and what to do. */
export function otherBranchHint(key: string, parent: Node, union: Shape | undefined): string | undefined {
  const own = union?.branches.filter(({ named = {} }) => Object.hasOwn(named, key)) ?? [];
  if (!union || parent.kind !== 'map' || own.length === 0) return undefined;
  // With a discriminator, that is what chooses the branch.
  if (own.some(({ named = {} }) => Object.keys(named).some((each) => union.child(each)?.values))) return undefined;
  const rival = [...parent.entries].find(
    ([other]) => union.keys.includes(other) && !own.some(({ named = {} }) => Object.hasOwn(named, other)),
  );
  if (!rival) return undefined;
  const name = printPath([rival[0]]);
  return `${name} at ${displayOrigin(rival[1].origin)} chose another branch of the union; to switch, remove it with ${name}: !reset`;
}
