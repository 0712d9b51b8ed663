import { ConfigError, type Limits, overLimit, problem, withReason } from '#core';
import { type EnvEntry, type Environment, variableKey } from '../../../common/environment.js';
import { call, runSteps, type Steps } from '../../../common/steps.js';
import {
  MAX_TEMPLATE_DEPTH,
  outcomeOf,
  parseTemplate,
  type Part,
  type Reference,
} from '../../../common/template-grammar.js';

const MAX_STRINGS = 8;

type Expansion = Pick<EnvEntry, 'text' | 'madeOf'>;

/**
 * Expands the references in the values of dotenv files. If a line fails, its error is stored, and thrown when the line
 * is used.
 */
export class Expander {
  /** An entry is undefined while it is being expanded, which is how cycles are detected. */
  private readonly done = new Map<EnvEntry, EnvEntry | undefined>();
  private length = 0;

  /** `environments` are all that a name may come from, lowest first. */
  constructor(
    private readonly environments: readonly Environment[],
    private readonly options: { readonly limits: Limits; readonly skipsEmpty: boolean },
  ) {}

  expand(file: Environment): Environment {
    return new Map([...file].map(([name, entry]) => [name, runSteps(this.expanded(entry))]));
  }

  private *expanded(entry: EnvEntry): Steps<EnvEntry> {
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
    const { limits } = this.options;
    const madeOf: EnvEntry[] = [];
    let text = '';
    for (const part of parts) {
      const piece = typeof part === 'string' ? { text: part } : yield* call(this.follow(part, line));
      this.length += piece.text.length;
      if (text.length + piece.text.length > limits.fileBytes || this.length > limits.fileBytes * MAX_STRINGS)
        throw overLimit(limits, 'fileBytes', [], line.origin);
      text += piece.text;
      madeOf.push(...(piece.madeOf ?? []));
    }
    return { text, madeOf };
  }

  private *follow(reference: Reference, line: EnvEntry): Steps<Expansion> {
    const { name, message } = reference;
    // A line that names itself, as `PORT=${PORT:-80}` does, means the value from elsewhere.
    const others = this.environments.flatMap((each) => each.get(variableKey(name)) ?? []);
    const own = others.indexOf(line);
    const visible = others.filter((each, index) => own < 0 || index < own || each.origin.kind === 'env');
    const found = visible.findLast(({ text }) => text !== '' || !this.options.skipsEmpty) ?? visible.at(-1);
    const entry = found && (yield* call(this.expanded(found)));
    if (entry?.failure) throw entry.failure;
    const state = !entry ? 'not set' : entry.text === '' ? 'empty' : 'set';
    const outcome = outcomeOf(reference, state);
    if (outcome === 'value') return { text: entry?.text as string, madeOf: [entry as EnvEntry] };
    if (outcome) return yield* call(this.join(outcome, line));
    // The text after a `$` may be the end of a password, so a name is shown only if it has braces and no lower case.
    const isShown = line.text.includes(`\${${name}`) && !/[a-z]/.test(name);
    const shown = isShown ? `\${${name}}` : 'a name after $';
    const hint = message ? `: ${message}` : '; to keep a $, write \\$ or use single quotes';
    const error = problem('UNRESOLVED', `${shown} is ${state}${hint}`, '', line.origin);
    throw isShown ? withReason(error, { kind: 'unset reference', name, keys: undefined }) : error;
  }
}
