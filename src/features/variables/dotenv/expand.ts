import {
  ConfigError,
  type Limits,
  overLimit,
  problem,
  type SecretMark,
  type Settings,
  strongestMark,
  withReason,
} from '#core';
import { NamedValues, readProcessEnvironment } from '#features/variables';
import { type CheckedEnv, type EnvEntry, type Environment, variableKey } from '../../../common/environment.js';
import { call, runSteps, type Steps } from '../../../common/steps.js';
import {
  MAX_TEMPLATE_DEPTH,
  outcomeOf,
  parseTemplate,
  type Part,
  type Reference,
} from '../../../common/template-grammar.js';
import { readDotenv } from './dotenv.js';

/** All expansions together may be this many times as long as `limits.fileBytes`. */
const MAX_STRINGS = 8;

/** The environments with the references in their dotenv lines expanded. They are given and returned lowest first. */
export function expandEnvironments(
  environments: readonly Environment[],
  values: NamedValues,
  limits: Limits,
): Environment[] {
  const expander = new Expander(environments, values, limits);
  // A broken line is no error if a higher one has replaced it.
  const isReplaced = (name: string, position: number): boolean =>
    environments.slice(position + 1).some((each) => each.get(name)?.text);
  return environments.map((environment, position) => {
    const [first] = environment.values();
    if (first?.origin.kind !== 'dotenv') return environment;
    const expanded = [...environment].map(([name, entry]) => [name, runSteps(expander.expand(entry))] as const);
    return new Map(expanded.filter(([name, { failure }]) => !failure || !isReplaced(name, position)));
  });
}

/** The variables of a config's dotenv files, for a reader that has no names of its own, as node-config's mapping. */
export function readDotenvFiles(env: CheckedEnv, settings: Settings): Environment[] {
  const { files, expand } = env;
  const environments = files.map((file) => readDotenv(file, settings).variables);
  if (!expand) return environments;
  return expandEnvironments(
    [...environments, readProcessEnvironment(env)],
    new NamedValues(settings),
    settings.limits,
  ).slice(0, -1);
}

type Expansion = Pick<EnvEntry, 'text' | 'isSecret' | 'madeOf'>;

/** A line that fails holds its error, for whatever reads that line. */
class Expander {
  /** An entry is undefined while it is being worked out. */
  private readonly done = new Map<EnvEntry, EnvEntry | undefined>();
  private totalLength = 0;
  /** Once the total is past its limit, every later line fails for that one cause. */
  private overTotal: ConfigError | undefined;

  constructor(
    private readonly environments: readonly Environment[],
    private readonly values: NamedValues,
    private readonly limits: Limits,
  ) {}

  *expand(entry: EnvEntry): Steps<EnvEntry> {
    const { text, origin, isLiteral } = entry;
    if (origin.kind !== 'dotenv' || isLiteral || !text.includes('$')) return entry;
    if (this.done.has(entry))
      return (
        this.done.get(entry) ?? { ...entry, failure: problem('UNRESOLVED', 'references form a cycle here', '', origin) }
      );
    this.done.set(entry, undefined);
    try {
      const parts = parseTemplate(text, { isDotenv: true });
      if (!parts) throw problem('LIMIT', `defaults nest more than ${MAX_TEMPLATE_DEPTH} deep`, '', origin);
      this.done.set(entry, { ...entry, ...(yield* call(this.join(parts, entry))) });
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      this.done.set(entry, { ...entry, failure: error });
    }
    return this.done.get(entry) as EnvEntry;
  }

  private *join(parts: readonly Part[], line: EnvEntry): Steps<Expansion> {
    const { limits } = this;
    const madeOf = new Set<EnvEntry>();
    let text = '';
    let isSecret: SecretMark = false;
    for (const part of parts) {
      const piece: Expansion = typeof part === 'string' ? { text: part } : yield* call(this.follow(part, line));
      if (text.length + piece.text.length > limits.fileBytes) throw overLimit(limits, 'fileBytes', [], line.origin);
      this.totalLength += piece.text.length;
      if (this.totalLength > limits.fileBytes * MAX_STRINGS)
        throw (this.overTotal ??= overLimit(limits, 'fileBytes', [], line.origin));
      text += piece.text;
      isSecret = strongestMark([isSecret, piece.isSecret]);
      for (const entry of piece.madeOf ?? []) madeOf.add(entry);
    }
    return { text, isSecret, madeOf: [...madeOf] };
  }

  private *follow(reference: Reference, line: EnvEntry): Steps<Expansion> {
    const { name, message } = reference;
    const { environments, values } = this;
    const entry = yield* call(values.find(name, environments.length, this.seenFrom(line), (each) => this.expand(each)));
    if (entry?.failure) throw entry.failure;

    const state = !entry ? 'not set' : entry.text === '' ? 'empty' : 'set';
    const outcome = outcomeOf(reference, state);
    if (outcome === 'value' && entry)
      return { text: entry.text, isSecret: strongestMark([entry.isSecret, values.secrecyOf(name)]), madeOf: [entry] };
    if (outcome) {
      const replacement = yield* call(this.join(outcome as readonly Part[], line));
      // The default of a secret is a secret too.
      const isSecret = strongestMark([replacement.isSecret, reference.fallback && values.secrecyOf(name)]);
      return { ...replacement, isSecret, madeOf: [...(replacement.madeOf ?? []), ...(entry ? [entry] : [])] };
    }

    // What follows a `$` may be the end of a password, so a name is shown only if it is clearly that of a variable.
    const isShown = line.text.includes(`\${${name}`) && !/[a-z]/.test(name);
    const hint = message ? `: ${message}` : '; to keep a $, write \\$ or use single quotes';
    const error = problem(
      'UNRESOLVED',
      `${isShown ? `\${${name}}` : 'a name after $'} is ${state}${hint}`,
      '',
      line.origin,
    );
    throw !/[a-z]/.test(name) ? withReason(error, { kind: 'unset reference', name, keys: undefined }) : error;
  }

  /** A line that names itself, as `PORT=${PORT:-80}` does, means the value from the process, a lower file or an earlier line. */
  private seenFrom(line: EnvEntry): (position: number, key: string) => EnvEntry | undefined {
    const { environments } = this;
    const ownKey = variableKey(line.origin.name ?? '');
    const ownPosition = environments.findIndex((each) => each.get(ownKey)?.origin.file === line.origin.file);
    return (position, key) => {
      const entry = environments[position]?.get(key);
      if (key !== ownKey || position < ownPosition || entry?.origin.kind === 'env') return entry;
      return position === ownPosition ? line.earlier : undefined;
    };
  }
}
