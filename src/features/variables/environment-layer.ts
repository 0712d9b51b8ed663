import { groupBy, printPath, problem, strongestMark } from '#core';
import {
  type Alias,
  type CheckedEnv,
  type EnvEntry,
  type Environment,
  hasValue,
  isOfKubernetes,
  isServiceLink,
  variableKey,
  withFileForm,
  withoutFileSuffix,
} from '../../common/environment.js';
import { squeezed } from '../../common/name-words.js';
import { isJsonLike } from '../../common/read-as.js';
import { resolve } from '../../platform/host/path.js';
import type { NameTable } from './name-table.js';
import type { NamedValues } from './named-values.js';
import type { Outcome, Outcomes } from './outcomes.js';
import type { Variable } from './variable.js';

const MAX_WORDS_IN_A_SECTION = 32;

/** What the layers of one pass share. */
export interface LayerContext {
  readonly table: NameTable;
  readonly env: CheckedEnv | undefined;
  readonly values: NamedValues;
  readonly outcomes: Outcomes;
}

interface Prefixed {
  readonly name: string;
  /** The name without its prefix. */
  readonly rest: string;
  readonly entry: EnvEntry;
  readonly oldKeys?: readonly string[];
}

/** One environment, matched against the table of names. A name that becomes no variable gets its outcome here. */
export class EnvironmentLayer {
  private withPrefix: Prefixed[] | undefined;
  private bySection: Map<string, Prefixed[]> | undefined;
  private readonly matched = new Map<EnvEntry, Variable[]>();

  constructor(
    readonly entries: Environment,
    private readonly context: LayerContext,
  ) {}

  /** Whether a name or its `_FILE` form is set, and not empty. */
  hasText(name: string): boolean {
    return withFileForm(name).some((form) => hasValue(this.entries.get(form)));
  }

  /** The variables that are set under these names of their own. `hasText` looks in every environment. */
  aliased(aliases: readonly Alias[], hasText: (name: string) => boolean): Variable[] {
    const { entries } = this;
    const { table, outcomes } = this.context;

    const set = aliases.filter(
      ({ name }) => entries.has(variableKey(name)) || entries.has(variableKey(`${name}_FILE`)),
    );
    if (set.length === 0) return [];
    return set.flatMap(({ name, keys, as, mark }) =>
      withFileForm(name).flatMap((form, isFileForm): Variable[] => {
        const entry = entries.get(form);
        // An alias that itself ends in `_FILE` is not read as the `_FILE` form of another alias.
        if (!entry || (isFileForm && (entry.file || table.aliasesOf(form).length > 0)) || this.isSkippedAsEmpty(entry))
          return [];
        const names = mark?.names ?? [];
        const isOutranked = hasValue(entry)
          ? names.slice(0, names.indexOf(name)).some((other) => this.hasText(other))
          : names.some((other) => other !== name && hasText(other));
        if (isOutranked) {
          outcomes.record(entry.origin, { kind: 'outranked' });
          return [];
        }
        const variable = this.variable(form, entry, keys, Boolean(isFileForm));
        const asAlias = { as, ignoresCase: false, isBare: false, isShared: false };
        return [{ ...variable, ...asAlias, isServiceLink: isServiceLink(form, entry.text) }];
      }),
    );
  }

  /** The variables whose names have the prefix and follow a key's path. */
  allDerived(): Variable[] {
    return this.prefixedNames().flatMap((each) => this.variablesOf(each));
  }

  /** Those that may be meant for one section. Only their names are split into keys, so that no other section is read. */
  derivedFor(section: string): Variable[] {
    if (this.context.env?.prefix === undefined) return [];
    this.bySection ??= groupBy(this.prefixedNames(), ({ rest }) => this.sectionsOf(rest).map(squeezed));
    return this.bySection.get(squeezed(section))?.flatMap((each) => this.variablesOf(each)) ?? [];
  }

  private prefixedNames(): Prefixed[] {
    const { table, outcomes, env } = this.context;
    if (this.withPrefix) return this.withPrefix;
    const found: Prefixed[] = [];
    this.entries.forEach((entry, name) => {
      const { origin } = entry;
      // A secret file that is named after a section is read by its path.
      if (
        entry.file &&
        env?.prefix === '' &&
        (env.separator !== '_' || table.hasSectionLike(name.split('__')[0] as string))
      )
        return;
      const rest = table.withoutPrefix(name);
      // The process has many variables for other programs, which are no input of ours.
      if (rest === undefined && origin.kind !== 'env') outcomes.record(origin, { kind: 'no prefix' });
      if (rest === undefined || this.isSkippedAsEmpty(entry)) return;
      if (isServiceLink(name, entry.text)) outcomes.record(origin, { kind: 'service link' });
      else found.push({ name, rest, entry, ...table.renamedPart(rest) });
    });
    return (this.withPrefix = found);
  }

  /** Empty if the name fits no key. If it matches several, each of those keys gets a variable that holds the error. */
  private variablesOf(prefixed: Prefixed): Variable[] {
    const { name, entry, oldKeys } = prefixed;
    if (!this.matched.has(entry)) {
      const found = this.context.env?.separator === '_' ? this.cut(prefixed) : [this.split(prefixed)];
      const variables = oldKeys ? found.map((variable) => ({ ...variable, oldKeys })) : found;
      // Programs differ in whether they read `NO_PROXY` or `no_proxy`, so people set both.
      const isOutranked = name !== name.toUpperCase() && hasValue(this.entries.get(name.toUpperCase()));
      this.matched.set(entry, isOutranked ? variables.map((variable) => ({ ...variable, isOutranked })) : variables);
    }
    return this.matched.get(entry) as Variable[];
  }

  private sectionsOf(rest: string): string[] {
    const [first = ''] = rest.split('__', 1);
    if (this.context.env?.separator !== '_') return [first, withoutFileSuffix(first) ?? first];
    const words = first.split('_', MAX_WORDS_IN_A_SECTION);
    return [first, ...words.map((_, count) => words.slice(0, count + 1).join(''))];
  }

  private split({ name, rest, entry }: Prefixed): Variable {
    const [literally, stem] = [this.variable(name, entry, rest.split('__'), false), withoutFileSuffix(rest)];
    return stem === undefined || entry.file
      ? literally
      : { ...this.variable(name, entry, stem.split('__'), true), literally };
  }

  private cut({ name, rest, entry }: Prefixed): Variable[] {
    const { table, outcomes } = this.context;
    const { origin, text } = entry;
    const skip = (outcome: Outcome): Variable[] => (outcomes.record(origin, outcome), []);

    // Kubernetes' variables may set a key that exists, but make no entry in a record.
    const isKubernetes = isOfKubernetes(name, this.entries, this.context.env?.prefix);
    const meaning = table.meaningOf(
      rest,
      isKubernetes ? { moreKeysAt: undefined } : { isJson: isJsonLike(text) },
      origin,
    );
    const fits = meaning.fits.filter(({ newAt }) => !isKubernetes || newAt === undefined);
    if (fits.length === 0 || (entry.file && meaning.isFileForm))
      return skip(isKubernetes ? { kind: 'service link' } : { kind: 'no key', rest });
    const variables = fits.map(({ keys }) => this.variable(name, entry, keys.map(String), meaning.isFileForm));
    if (fits.length === 1) return variables;

    // An ambiguous name is not an error if its value is empty, as in a sample file, or if an alias says what it sets.
    if (!hasValue(entry)) return skip({ kind: 'empty' });
    if (table.isNamed(name)) return skip({ kind: 'not taken' });
    const ways = fits
      .slice(0, 4)
      .map(({ keys }) => `${table.prefixedNameOf(keys) ?? 'an alias'} for ${printPath(keys)}`);
    const message = `the name fits more than one key; use ${ways.join(', or ')}`;
    const failure = problem('CONFLICT', message, printPath(fits[0]?.keys ?? []), origin);
    return variables.map((variable) => ({ ...variable, isBare: false, content: { failure } }));
  }

  /** This is where a text enters the config, so this is where its secrecy is decided. */
  private variable(name: string, entry: EnvEntry, keys: readonly string[], isFileForm: boolean): Variable {
    const { env, values } = this.context;
    return {
      keys,
      ignoresCase: true,
      isBare: keys.length === 1 && !entry.failure,
      isShared: env?.prefix === '',
      origin: entry.origin,
      content: contentOf(entry, isFileForm, env?.cwd ?? ''),
      secrecy: () => strongestMark([entry.isSecret, values.secrecyOf(name, keys)]),
    };
  }

  private isSkippedAsEmpty(entry: EnvEntry): boolean {
    const isSkipped = !hasValue(entry) && !entry.failure && this.context.env?.empty === 'unset';
    if (isSkipped) this.context.outcomes.record(entry.origin, { kind: 'empty' });
    return isSkipped;
  }
}

function contentOf({ text, data, file, failure }: EnvEntry, isFileForm: boolean, cwd: string): Variable['content'] {
  if (failure) return { failure };
  if (file !== undefined) return { file };
  // An empty `_FILE` variable names no file, so it sets nothing.
  if (isFileForm) return { file: text && resolve(cwd, text) };
  return data ? { data } : text;
}
