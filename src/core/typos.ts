import leven from 'leven';
import { didYouMean, looseName, nearest, wordsOf } from './spelling.js';
import { groupBy } from './tree/group-by.js';

/**
 * Whether one name is almost certainly a typo of another. This is stricter than `nearest`, which only adds a suggestion
 * to an error that is already certain: `host2`, `users`, `zoneB` and `sort` are not typos of `host`, `user`, `zoneA`
 * and `port`.
 */
export function isTypo(wrong: string, right: string): boolean {
  const [a, b] = [looseName(wrong), looseName(right)];
  if (a === b) return wrong !== right;
  if (b.length < 4 || Math.abs(a.length - b.length) > 1 || a.replace(/\d/g, '') === b.replace(/\d/g, '')) return false;
  const at = [...a, ''].findIndex((char, index) => char !== b[index]);
  if (a === b.slice(0, at) + b.charAt(at + 1) + b.charAt(at) + b.slice(at + 2)) return true;
  if (at === 0 || leven(a, b, { maxDistance: 2 }) > 1) return false;
  if (a.length !== b.length)
    return at < Math.min(a.length, b.length) || (b.length >= 7 && !`${a} ${b} `.includes('s '));
  const withoutLetters = (name: string): string => wordsOf(name).replace(/\b\w\b|(?<=\d)[a-z]\b/g, '');
  return b.length >= 5 && withoutLetters(wrong) !== withoutLetters(right);
}

const MAX_COMPARED = 200;

/**
 * Looks for many typos in one set of names. Comparing each wrong name with every right one would take quadratic time.
 */
export class TypoFinder {
  private readonly names: readonly string[];
  private index: Map<string, string[]> | undefined;

  constructor(names: Iterable<string>) {
    this.names = [...names];
  }

  /** The names of which `wrong` is a typo. */
  correctionsOf(wrong: string): string[] {
    return this.candidatesFor(wrong).filter((name) => isTypo(wrong, name));
  }

  nearest(wrong: string): string | undefined {
    return nearest(wrong, this.candidatesFor(wrong));
  }

  didYouMean(wrong: string, print?: (name: string) => string): string {
    return didYouMean(wrong, this.candidatesFor(wrong), print);
  }

  private candidatesFor(wrong: string): readonly string[] {
    if (this.names.length <= MAX_COMPARED) return this.names;
    const index = (this.index ??= groupBy(this.names, withOneLetterLess));
    return [...new Set(withOneLetterLess(wrong).flatMap((form) => index.get(form) ?? []))];
  }
}

/** Two names that differ by one typo have one of these forms in common. */
function withOneLetterLess(name: string): string[] {
  const loose = looseName(name).slice(0, 64);
  return [loose, ...Array.from(loose, (_, at) => loose.slice(0, at) + loose.slice(at + 1))];
}
