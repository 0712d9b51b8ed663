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
import type { MarkedKey } from '#features/schema';
import {
  type Alias,
  type CheckedEnv,
  KUBERNETES_SERVICE_VARIABLE,
  variableKey,
  withoutFileSuffix,
} from '../../common/environment.js';
import { variablePart } from '../../common/name-words.js';
import type { ConfigSchemas } from '../schema/options.js';
import { type CutRules, type Fit, KnownKeys } from './known-keys.js';

export interface TableOptions {
  readonly env: CheckedEnv | undefined;
  readonly schemas: ConfigSchemas;
}

/** What the table asks of a config's files. */
export interface TableFiles {
  readonly sections: () => readonly string[];
  /** What the files and `defaults` say of one section. */
  readonly treeOf: (section: string) => Node | undefined;
  /** The variables that node-config's mapping names. */
  readonly mapped: () => Alias[];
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
  private top: KnownKeys | undefined;

  constructor(
    private readonly options: TableOptions,
    private readonly files: TableFiles,
  ) {}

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

  /**
   * Matches the part of a name after the prefix. For `PASS_FILE`, a key `passFile` wins over the `_FILE` form of
   * `pass`.
   */
  meaningOf(rest: string, rules: CutRules = {}, origin?: Origin): Meaning {
    const { env, schemas } = this.options;
    const { sections, treeOf } = this.files;
    const top = (this.top ??= new KnownKeys(
      topOfSections(sections().map((name) => [name, blank(NO_LAYER)])),
      schemas.whole?.shape,
      (name) => new KnownKeys(treeOf(name), schemas.of(name)?.shape),
    ));
    const cut = (name: string): Fit[] => {
      const fits = top.cut(name, { addsSection: env?.prefix !== '', ...rules });
      if (!fits && origin) throw problem('LIMIT', 'the name has too many words to be matched with a key', '', origin);
      return (
        fits?.filter(
          ({ newAt }) => newAt === undefined || !KUBERNETES_SERVICE_VARIABLE.test(`${env?.prefix}${rest}`),
        ) ?? []
      );
    };
    const [fits, stem] = [cut(rest), withoutFileSuffix(rest)];
    const ofStem = stem === undefined || fits.some(({ keys, newAt }) => newAt !== keys.length - 1) ? [] : cut(stem);
    return ofStem.length > 0 ? { fits: ofStem, isFileForm: true } : { fits, isFileForm: false };
  }

  /** The name with the prefix that sets this key and no other. `*` is any key of a record. */
  prefixedNameOf(keys: Keys): string | undefined {
    const { prefix, separator } = this.options.env ?? {};
    if (prefix === undefined || !keys.every((key) => /^(?:[\w-]*[a-z\d][\w-]*|\*)$/i.test(String(key))))
      return undefined;
    const parts = keys.map((key) => (key === '*' ? '<NAME>' : variablePart(String(key))));
    if (keys.includes('*')) return prefix + parts.join(separator);
    const isDoubled = separator === '__';
    const means = (rest: string): boolean => {
      const { fits, isFileForm } = this.meaningOf(rest, { isDoubled, isJson: true });
      // With two underscores, a key that nothing has yet is added.
      if (fits.length !== 1) return isDoubled && fits.length === 0;
      return isDoubled || (!isFileForm && fits[0]?.keys.length === keys.length && startsWith(fits[0].keys, keys));
    };
    const squeezed = parts.map((part) => part.replaceAll('_', ''));
    const rest = [parts.join(separator), parts.join('__'), squeezed.join('__')].find(means);
    return rest && prefix + rest;
  }

  /** The explicitly named variables that set a key, or the keys inside it. */
  namedAt(keys: Keys): readonly Alias[] {
    const pathsOf = (alias: Alias): string[] => alias.keys.map((_, depth) => alias.keys.slice(0, depth + 1).join('\0'));
    return (this.byPath ??= groupBy(this.named, pathsOf)).get(keys.join('\0')) ?? [];
  }
}

function aliasesOfMarks(marked: readonly MarkedKey[]): Alias[] {
  return marked.flatMap((mark) => (mark.isRepeated ? [] : mark.names.map((name) => ({ name, keys: mark.keys, mark }))));
}
