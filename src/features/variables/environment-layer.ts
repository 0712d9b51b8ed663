import { groupBy, looseName, printPath, problem, type SecretMark } from '#core';
import {
  type Alias,
  type CheckedEnv,
  type EnvEntry,
  type Environment,
  variableKey,
  variableNameOf,
  withFileForm,
  withoutFileSuffix,
} from '../../common/environment.js';
import { isJsonLike } from '../../common/read-as.js';
import { isSecretName } from '../../common/secret-name.js';
import { resolve } from '../../platform/host/path.js';
import type { NameTable } from './name-table.js';
import type { Variable } from './variable.js';

/** For a service that is called `app`, Kubernetes puts such a URL in `APP_PORT` and in `APP_PORT_80_TCP`. */
const SERVICE_LINK = /^(?!.*__).+_PORT(?:_\d+_(?:TCP|UDP|SCTP))?=(?:tcp|udp|sctp):\/\/[^/]+:\d+$/;
const MAX_WORDS_IN_A_SECTION = 32;

/** One environment, matched against the table of names. */
export class EnvironmentLayer {
  private bySection: Map<string, Prefixed[]> | undefined;
  private readonly matched = new Map<EnvEntry, Variable[]>();

  constructor(
    readonly entries: Environment,
    private readonly table: NameTable,
    private readonly env: CheckedEnv | undefined,
    private readonly isSecret: (entry: EnvEntry) => SecretMark,
  ) {}

  hasText(name: string): boolean {
    return withFileForm(name).some((form) => this.entries.get(form)?.text);
  }

  /** `hasText` looks in every environment. */
  aliased(aliases: readonly Alias[], hasText: (name: string) => boolean): Variable[] {
    const { entries } = this;
    const set = aliases.filter(
      ({ name }) => entries.has(variableKey(name)) || entries.has(variableKey(`${name}_FILE`)),
    );
    return set.flatMap(({ name, keys, as, mark }) =>
      withFileForm(name).flatMap((form, isFileForm): Variable[] => {
        const entry = this.entries.get(form);
        // An alias that itself ends in `_FILE` is not read as the `_FILE` form of another alias.
        if (!entry || !this.counts(entry) || (isFileForm && this.table.aliasesOf(form).length > 0)) return [];
        const names = mark?.names ?? [];
        const isBeaten =
          entry.text === ''
            ? names.some((other) => other !== name && hasText(other))
            : names.slice(0, names.indexOf(name)).some((other) => this.hasText(other));
        if (isBeaten) return [];
        const isSecret = this.isSecret(entry) || (isSecretName(form) && 'byName');
        const isServiceLink = SERVICE_LINK.test(`${form}=${entry.text}`);
        return [
          {
            ...this.variable(entry, keys, Boolean(isFileForm)),
            as,
            ignoresCase: false,
            isBare: false,
            isShared: false,
            isServiceLink,
            isSecret,
          },
        ];
      }),
    );
  }

  /** Each name that has the prefix. */
  prefixedNames(): Prefixed[] {
    if (this.env?.prefix === undefined) return [];
    return [...this.entries].flatMap(([name, entry]) => {
      const rest = this.table.withoutPrefix(name);
      return rest === undefined || !this.counts(entry) || SERVICE_LINK.test(`${name}=${entry.text}`)
        ? []
        : { rest, entry };
    });
  }

  /**
   * The variables with the prefix that may be meant for a section. Only their names are split into keys, so that no
   * other section has to be read.
   */
  prefixed(section: string): Variable[] {
    if (this.env?.prefix === undefined) return [];
    this.bySection ??= groupBy(this.prefixedNames(), ({ rest }) => this.sectionsOf(rest).map(looseName));
    return this.bySection.get(looseName(section))?.flatMap((each) => this.variablesOf(each)) ?? [];
  }

  /**
   * Empty if the name matches no key. If it matches several, each of those keys gets a variable that holds the error.
   */
  variablesOf({ rest, entry }: Prefixed): Variable[] {
    if (!this.matched.has(entry))
      this.matched.set(entry, this.env?.separator === '_' ? this.cut(rest, entry) : [this.split(rest, entry)]);
    return this.matched.get(entry) as Variable[];
  }

  private sectionsOf(rest: string): string[] {
    const [first = ''] = rest.split('__', 1);
    if (this.env?.separator !== '_') return [first, withoutFileSuffix(first) ?? first];
    const words = first.split('_', MAX_WORDS_IN_A_SECTION);
    return [first, ...words.map((_, count) => words.slice(0, count + 1).join(''))];
  }

  private split(rest: string, entry: EnvEntry): Variable {
    const [literally, stem] = [this.variable(entry, rest.split('__'), false), withoutFileSuffix(rest)];
    return stem === undefined ? literally : { ...this.variable(entry, stem.split('__'), true), literally };
  }

  private cut(rest: string, entry: EnvEntry): Variable[] {
    const { table } = this;
    const { fits, isFileForm } = table.meaningOf(rest, { isJson: isJsonLike(entry.text) }, entry.origin);
    const variables = fits.map(({ keys }) => this.variable(entry, keys.map(String), isFileForm));
    if (fits.length < 2) return variables;
    const ways = fits
      .slice(0, 4)
      .map(({ keys }) => `${table.prefixedNameOf(keys) ?? 'an alias'} for ${printPath(keys)}`);
    const message = `the name fits more than one key; use ${ways.join(', or ')}`;
    const failure = problem('CONFLICT', message, printPath(fits[0]?.keys ?? []), entry.origin);
    // An ambiguous name is not an error if its value is empty, as in a sample file, or if an alias says what it sets.
    if (entry.text === '' || table.isNamed(variableNameOf(entry.origin) ?? '')) return [];
    return variables.map((variable) => ({ ...variable, isBare: false, content: { failure } }));
  }

  private variable(entry: EnvEntry, keys: readonly string[], isFileForm: boolean): Variable {
    const { text, origin, data, failure } = entry;
    // An empty `_FILE` variable names no file, so it sets nothing.
    const content = failure
      ? { failure }
      : isFileForm
        ? { file: text && resolve(this.env?.cwd ?? '', text) }
        : data
          ? { data }
          : text;
    const isBare = keys.length === 1 && !failure;
    return {
      keys,
      ignoresCase: true,
      isBare,
      isShared: this.env?.prefix === '',
      origin,
      content,
      isSecret: this.isSecret(entry),
    };
  }

  private counts({ text }: EnvEntry): boolean {
    return text !== '' || this.env?.empty !== 'unset';
  }
}

export interface Prefixed {
  /** The name without its prefix. */
  readonly rest: string;
  readonly entry: EnvEntry;
}
