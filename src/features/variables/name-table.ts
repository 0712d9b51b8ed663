import {
  blank,
  groupBy,
  type Keys,
  looseName,
  NO_LAYER,
  type Node,
  type Origin,
  problem,
  startsWith,
  topOfSections,
} from '#core';
import type { Renames } from '#features/renamed';
import type { MarkedKey } from '#features/schema';
import {
  type Alias,
  type CheckedEnv,
  type Environment,
  hasValue,
  isOfKubernetes,
  isServiceLink,
  variableKey,
  withoutFileSuffix,
} from '../../common/environment.js';
import { squeezed, squeezedPath, variablePart } from '../../common/name-words.js';
import { isJsonLike } from '../../common/read-as.js';
import type { ConfigSchemas } from '../schema/options.js';
import { type CutRules, type Fit, KnownKeys } from './known-keys.js';
import { newNameOf } from './old-names.js';
import { OtherKnownKeys } from './other-known-keys.js';

export interface TableOptions {
  readonly env: CheckedEnv | undefined;
  readonly schemas: ConfigSchemas;
  readonly renames: Renames | undefined;
}

/** What the table asks of a config's files. */
export interface TableFiles {
  readonly sections: () => readonly string[];
  /** What the files and `defaults` say of one section. */
  readonly treeOf: (section: string) => Node | undefined;
  /** The variables that node-config's mapping names. */
  readonly mapped: () => Alias[];
  /** The paths that secret files and the values of sources set. */
  readonly paths: () => readonly Keys[];
  readonly environments: () => readonly Environment[];
}

/** How a name with the prefix is read: as each of some keys, and perhaps as the path of a file that holds the value. */
export interface Meaning {
  readonly fits: readonly Fit[];
  readonly isFileForm: boolean;
}

/**
 * Which name sets which key: by an alias, a mark, node-config's mapping or the prefix. Loading, warnings, errors and the
 * commands `env` and `docs` all ask here.
 */
export class NameTable {
  private all: readonly Alias[] | undefined;
  private byName: Map<string, Alias[]> | undefined;
  private byPath: Map<string, Alias[]> | undefined;
  private aliases: Map<string, Alias[]> | undefined;
  private knownKeys: KnownKeys | undefined;
  private sectionNames: ReadonlySet<string> | undefined;
  /** The names with the prefix whose entries have not been looked at yet, by their first word. */
  private unseen: Map<string, { rest: string; text: string }[]> | undefined;
  readonly otherKeys: OtherKnownKeys;

  constructor(
    private readonly options: TableOptions,
    private readonly files: TableFiles,
  ) {
    this.otherKeys = new OtherKnownKeys(options.schemas, files.paths);
  }

  /** Each explicitly named variable (an alias, a mark or node-config's mapping), once for each key that it sets. */
  get named(): readonly Alias[] {
    const { env, schemas } = this.options;
    return (this.all ??= [...this.files.mapped(), ...(env?.aliases ?? []), ...aliasesOfMarks(schemas.allMarked)]);
  }

  /** The aliases and marks of one section. node-config's mapping is a layer among its files, by its own rules. */
  namedIn(section: string): Alias[] {
    const { env, schemas } = this.options;
    this.aliases ??= groupBy(env?.aliases ?? [], ({ keys: [first = ''] }) => looseName(first));
    return [...(this.aliases.get(looseName(section)) ?? []), ...aliasesOfMarks(schemas.markedIn(section))];
  }

  /** The keys that an explicitly named variable sets. */
  aliasesOf(name: string): readonly Alias[] {
    return (this.byName ??= groupBy(this.named, (alias) => variableKey(alias.name))).get(variableKey(name)) ?? [];
  }

  /** Whether it is an explicitly named variable, or the `_FILE` form of one. */
  isNamed(name: string): boolean {
    return [name, withoutFileSuffix(name) ?? name].some((each) => this.aliasesOf(each).length > 0);
  }

  /** What follows the prefix, if the name has it. */
  withoutPrefix(name: string): string | undefined {
    const prefix = this.options.env?.prefix;
    return prefix !== undefined && variableKey(name).startsWith(variableKey(prefix))
      ? variableKey(name).slice(prefix.length)
      : undefined;
  }

  /** What stands for the part of a name after the prefix, if that follows an old path. */
  renamedPart(rest: string): ReturnType<typeof newNameOf> {
    const { renames, env } = this.options;
    const isDoubled = env?.separator !== '_';
    const isOtherKey = (old: readonly string[]): boolean =>
      this.meaningOf(rest, { isDoubled, addsSection: false }).fits.some(
        ({ keys, newAt }) => newAt === undefined && squeezedPath(keys.slice(0, old.length)) !== squeezedPath(old),
      );
    return renames && newNameOf(rest, renames, isDoubled, isOtherKey);
  }

  /**
   * Matches the part of a name after the prefix. For `PASS_FILE`, a key `passFile` wins over the `_FILE` form of
   * `pass`.
   */
  meaningOf(rest: string, rules: CutRules = {}, origin?: Origin): Meaning {
    const moreKeysAt: CutRules['moreKeysAt'] = (keys, isRecord) => {
      if (isRecord) this.findEntriesOfVariables(firstWordOf(rest));
      return this.otherKeys.at(keys, isRecord, true);
    };
    const cut = (name: string): Fit[] => {
      const fits = this.top.cut(name, { addsSection: this.options.env?.prefix !== '', moreKeysAt, ...rules });
      if (!fits && origin) throw problem('LIMIT', 'the name has too many words to be matched with a key', '', origin);
      return fits ?? [];
    };
    const [fits, stem] = [cut(rest), withoutFileSuffix(rest)];
    const isKnown = ({ newAt }: Fit): boolean => newAt === undefined;
    const ofStem = stem === undefined || fits.some(isKnown) ? [] : cut(stem);
    // A new entry with a key called `file` goes before a new entry's `_FILE` form, but not before that of one that exists.
    const isFileForm =
      ofStem.some(isKnown) || (ofStem.length > 0 && fits.every(({ keys, newAt }) => newAt === keys.length - 1));
    return { fits: isFileForm ? ofStem : fits, isFileForm };
  }

  /** Each key that a name sets, as an alias, as a mark or by the prefix. */
  keysSetBy(name: string): Keys[] {
    const stem = this.aliasesOf(name).length > 0 ? name : (withoutFileSuffix(name) ?? name);
    return [...this.aliasesOf(stem), ...this.prefixedMeaningOf(name).fits].map(({ keys }) => keys);
  }

  setsKey(name: string): boolean {
    return this.keysSetBy(name).length > 0;
  }

  /** Whether a name sets a key to the text of the file that it names. */
  namesFile(name: string): boolean {
    return (this.isNamed(name) && this.aliasesOf(name).length === 0) || this.prefixedMeaningOf(name).isFileForm;
  }

  hasSectionLike(name: string): boolean {
    return (this.sectionNames ??= new Set(this.files.sections().map(squeezed))).has(squeezed(name));
  }

  private prefixedMeaningOf(name: string): Meaning {
    const written = this.withoutPrefix(name);
    if (written === undefined) return { fits: [], isFileForm: false };
    const rest = this.renamedPart(written)?.rest ?? written;
    const isDoubled = this.options.env?.separator !== '_';
    const meaning = this.meaningOf(rest, { isDoubled, isJson: true });
    if (!isDoubled || meaning.fits.length > 0) return meaning;
    // With two underscores, a key that nothing has yet is added.
    const stem = withoutFileSuffix(rest);
    const keys = (stem ?? rest).split('__');
    return keys.length > 1 && this.hasSectionLike(keys[0] as string)
      ? { fits: [{ keys }], isFileForm: stem !== undefined }
      : meaning;
  }

  private get top(): KnownKeys {
    const { schemas } = this.options;
    const { sections, treeOf } = this.files;
    return (this.knownKeys ??= new KnownKeys(
      topOfSections(sections().map((name) => [name, blank(NO_LAYER)])),
      schemas.whole?.shape,
      (name) => new KnownKeys(treeOf(name), schemas.of(name)?.shape),
    ));
  }

  /**
   * A name that can be read in only one way shows that its entry exists, and other names then go to that entry. Only names
   * with one first word are looked at, so that no other section has to be read.
   */
  private findEntriesOfVariables(firstWord: string): void {
    this.unseen ??= groupBy(this.namesWithPrefix(), ({ rest }) => firstWordOf(rest));
    const names = this.unseen.get(firstWord) ?? [];
    this.unseen.delete(firstWord);
    const moreKeysAt: CutRules['moreKeysAt'] = (keys, isRecord) => this.otherKeys.at(keys, isRecord, false);
    const entries = names.flatMap(({ rest, text }): Keys[] => {
      const rules = {
        addsSection: this.options.env?.prefix !== '',
        isJson: isJsonLike(text),
        findsRivals: true,
        moreKeysAt,
      };
      const [only, rival] = [rest, withoutFileSuffix(rest) ?? []]
        .flat()
        .flatMap((name) => this.top.cut(name, rules) ?? []);
      const isEntry = only?.newAt !== undefined && !rival && only.newAt < only.keys.length - 1;
      return isEntry ? [only.keys.slice(0, only.newAt + 1)] : [];
    });
    for (const keys of entries) this.otherKeys.addEntry(keys);
  }

  private namesWithPrefix(): { rest: string; text: string }[] {
    return this.files.environments().flatMap((environment) =>
      [...environment].flatMap(([name, entry]) => {
        const rest = this.withoutPrefix(name);
        const isUsers =
          hasValue(entry) &&
          !isServiceLink(name, entry.text) &&
          !isOfKubernetes(name, environment, this.options.env?.prefix);
        return rest !== undefined && isUsers ? { rest, text: entry.text } : [];
      }),
    );
  }

  /** The name with the prefix that sets this key and no other. `*` is any key of a record. */
  prefixedNameOf(keys: Keys): string | undefined {
    const { prefix, separator } = this.options.env ?? {};
    if (prefix === undefined || !keys.every((key) => /^(?:[\w.-]*[a-z\d][\w.-]*|\*)$/i.test(String(key))))
      return undefined;
    const parts = keys.map((key) => (key === '*' ? '<NAME>' : variablePart(String(key))));
    if (keys.includes('*')) return prefix + parts.join(separator);
    const isDoubled = separator === '__';
    const leadsTo = (rest: string, length: number): boolean => {
      const { fits, isFileForm } = this.meaningOf(rest, { isDoubled, isJson: true });
      const [fit] = fits;
      // With two underscores, a key that nothing has yet is added.
      if (isDoubled && fits.length < 2 && (!fit || fit.newAt !== undefined || isFileForm)) return true;
      return fits.length === 1 && !isFileForm && fit?.keys.length === length && startsWith(keys, fit.keys);
    };
    const means = (rest: string): boolean =>
      isDoubled
        ? rest.split('__').every((_, depth, all) => leadsTo(all.slice(0, depth + 1).join('__'), depth + 1))
        : leadsTo(rest, keys.length);
    const joined = parts.map((part) => part.replaceAll('_', ''));
    const rest = [parts.join(separator), parts.join('__'), joined.join('__')].find(means);
    return rest && prefix + rest;
  }

  /** The explicitly named variables that set a key, or the keys inside it. */
  namedAt(keys: Keys): readonly Alias[] {
    const pathsOf = (alias: Alias): string[] => alias.keys.map((_, depth) => alias.keys.slice(0, depth + 1).join('\0'));
    return (this.byPath ??= groupBy(this.named, pathsOf)).get(keys.join('\0')) ?? [];
  }
}

function firstWordOf(rest: string): string {
  return (rest.split('_', 1)[0] as string).toLowerCase();
}

const aliasesByMarks = new WeakMap<readonly MarkedKey[], readonly Alias[]>();

/** A schema's marks never change, so each reload gets the same answer. */
function aliasesOfMarks(marked: readonly MarkedKey[]): readonly Alias[] {
  const aliases =
    aliasesByMarks.get(marked) ??
    marked.flatMap((mark) => (mark.isRepeated ? [] : mark.names.map((name) => ({ name, keys: mark.keys, mark }))));
  aliasesByMarks.set(marked, aliases);
  return aliases;
}
