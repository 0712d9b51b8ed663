// With one underscore between keys, only the keys that exist can tell where one ends: `DB_POOL_MAX_SIZE` is `db.pool.maxSize`.

import { childNode, groupBy, isIndex, isTypo, type Key, type Keys, MAX_DEPTH, type Node, TypoFinder } from '#core';
import type { Shape } from '#features/schema';
import { closestKeys, squeezed } from '../../common/name-words.js';
import { ANY_KEY } from '../../common/shapes.js';

/** One way to read a name as keys. */
export interface Fit {
  readonly keys: Keys;
  /** The position of its last key that is new in a record. */
  readonly newAt?: number | undefined;
}

export interface CutRules {
  /** Whether only a double underscore separates keys. */
  readonly isDoubled?: boolean;
  /** Whether the text can be a whole entry of a record of mappings. */
  readonly isJson?: boolean;
  /** Whether a key at the top may be new. */
  readonly addsSection?: boolean;
  /** Whether one key may be misspelt. */
  readonly allowsTypo?: boolean;
  /** Whether to find every way to read a new key of a record, or at least two, and not only the shortest. */
  readonly findsRivals?: boolean;
  /** The keys that something other than the files and the schema's own keys has at a place, by their squeezed names. */
  readonly moreKeysAt?: (keys: Keys, isRecord: boolean) => ReadonlyMap<string, string> | undefined;
}

const MAX_STEPS = 20_000;

export function knownKeysIn(node: Node): KnownKeys {
  return new KnownKeys(node);
}

/** The keys that the files and the schema have at one place, and below it. */
export class KnownKeys {
  private index: { readonly byLooseName: Map<string, string[]>; readonly longest: number } | undefined;
  private typoFinder: TypoFinder | undefined;
  private readonly children = new Map<Key, KnownKeys>();

  /** At the top, `sectionOf` reads a section only when a name leads into it. */
  constructor(
    private readonly node: Node | undefined,
    private readonly shape?: Shape,
    private readonly sectionOf?: (name: string) => KnownKeys,
  ) {}

  /** The ways to cut a name at its underscores so that each run of words is a key. Undefined if that takes too long. */
  cut(name: string, rules: CutRules = {}): Fit[] | undefined {
    const segments = name
      .toLowerCase()
      .split('__')
      .map((segment) => segment.split('_'));
    const words = segments.flat();
    if (words.includes('')) return [];
    const endsKey = segments.flatMap((segment) => segment.map((_, index) => index === segment.length - 1));
    let steps = 0;

    /** The positions at which a key that starts at `start` may end. */
    function* ends(start: number, longest: number): Generator<number> {
      for (let end = start + 1, length = 0; ++steps < MAX_STEPS; end++) {
        length += words[end - 1]?.replace(/[-.]/g, '').length ?? 0;
        if (length > longest) return;
        if (endsKey[end - 1] || !rules.isDoubled) yield end;
        if (endsKey[end - 1]) return;
      }
    }
    const search = (place: KnownKeys, start: number, { keys, newAt }: Fit, allowsTypo: boolean): Fit[] => {
      if (start === words.length) return [{ keys, newAt }];
      if (keys.length > MAX_DEPTH) return [];
      const fits: Fit[] = [];
      const more =
        keys.length > 0 || rules.addsSection ? rules.moreKeysAt?.(keys, place.entry !== undefined) : undefined;
      for (const end of ends(start, more ? Infinity : place.longest + Number(allowsTypo))) {
        const run = squeezed(words.slice(start, end).join(''));
        const own = place.keysLike(run);
        const other = own.length === 0 ? more?.get(run) : undefined;
        const known = other === undefined || place.shape?.lacks(other) ? own : [other];
        const corrections = allowsTypo ? place.correctionsOf(run, words.length > 1) : [];
        for (const key of [...known, ...corrections])
          fits.push(
            ...search(
              place.child(key),
              end,
              { keys: [...keys, key], newAt },
              allowsTypo && !corrections.includes(String(key)),
            ),
          );
      }
      // Nothing says which keys a value of any type has, so only two underscores can separate them.
      if (fits.length === 0 && place.shape && !place.shape.types && endsKey[start - 1]) {
        const all = [
          ...keys,
          ...segments.slice(endsKey.slice(0, start).filter(Boolean).length).map((each) => each.join('_')),
        ];
        return [{ keys: all, newAt: all.length - 1 }];
      }
      const entry = fits.length === 0 && (keys.length > 0 || rules.addsSection) && place.entry;
      if (!entry) return fits;
      // A record's new key is the fewest words that let the rest match.
      for (const end of ends(start, Infinity)) {
        if (end === words.length && entry.shape?.isMapping && !rules.isJson) break;
        const found = search(
          entry,
          end,
          { keys: [...keys, words.slice(start, end).join('_')], newAt: keys.length },
          allowsTypo,
        );
        fits.push(...found);
        if (fits.length > Number(rules.findsRivals ?? false)) break;
      }
      return fits;
    };

    const fits = search(this, 0, { keys: [] }, rules.allowsTypo ?? false);
    if (steps >= MAX_STEPS) return undefined;
    const preferring = (among: Fit[], isBetter: (fit: Fit) => boolean): Fit[] =>
      among.some(isBetter) ? among.filter(isBetter) : among;
    const known = preferring(fits, ({ newAt }) => newAt === undefined);
    return preferring(known, ({ keys }) => segments.length > 1 && keys.length === segments.length);
  }

  private get names(): NonNullable<KnownKeys['index']> {
    if (this.index) return this.index;
    const { node, shape } = this;
    const byLooseName = groupBy(
      new Set([...(node?.kind === 'map' ? node.entries.keys() : []), ...(shape?.keys ?? [])]),
      squeezed,
    );
    return (this.index = {
      byLooseName,
      longest: [...byLooseName.keys()].reduce((most, name) => Math.max(most, name.length), 0),
    });
  }

  private get isList(): boolean {
    return this.node?.kind === 'list' || (this.node?.kind !== 'map' && this.shape?.types?.has('array') === true);
  }

  private get longest(): number {
    return Math.max(this.names.longest, this.isList ? 9 : 0);
  }

  /** What any other key holds, if this is a record. */
  private get entry(): KnownKeys | undefined {
    const isRecord = this.shape?.branches.some(({ rest, types }) => rest !== undefined && types?.includes('object'));
    return isRecord ? this.child(ANY_KEY) : undefined;
  }

  private keysLike(loose: string): readonly Key[] {
    return this.isList && isIndex(loose)
      ? [Number(loose)]
      : closestKeys(this.names.byLooseName.get(loose) ?? [], loose);
  }

  /**
   * Short keys are padded, because typos in a short word are not detected. The padding applies only if the name has
   * other words that must match too.
   */
  private correctionsOf(loose: string, hasOtherWords: boolean): string[] {
    const { byLooseName } = this.names;
    this.typoFinder ??= new TypoFinder([...byLooseName.keys()].map((name) => `key${name}`));
    return this.typoFinder
      .correctionsOf(`key${loose}`)
      .map((padded) => padded.slice('key'.length))
      .filter((name) => hasOtherWords || isTypo(loose, name))
      .flatMap((name) => byLooseName.get(name) ?? []);
  }

  private child(key: Key): KnownKeys {
    const { node, shape, children } = this;
    if (!children.has(key)) {
      const inner = childNode(node, key) ?? (node?.kind === 'list' ? node.items.at(-1) : undefined);
      children.set(key, (key !== ANY_KEY && this.sectionOf?.(String(key))) || new KnownKeys(inner, shape?.child(key)));
    }
    return children.get(key) as KnownKeys;
  }
}
