// Every input is accounted for. Whatever code decides what becomes of a variable records that here, at that moment. The
// lint rules only read these records, and never have to work out again why a variable had no effect.
import type { Keys, Node, Origin } from '#core';
import type { Variable } from './variable.js';

export type Outcome =
  /** It gave a key a value, which a higher layer may replace. `newAt` is the position of the first key that it added. */
  | {
      readonly kind: 'placed';
      readonly variable: Variable;
      readonly keys: Keys;
      readonly node: Node;
      readonly newAt: number | undefined;
    }
  /** The load has an error or a warning about it. */
  | { readonly kind: 'reported' }
  /** It has the name of a whole section, but plain text, and is in an environment that other programs use too. */
  | { readonly kind: 'not JSON'; readonly variable: Variable }
  /** Another name of the same key is set, and goes first. */
  | { readonly kind: 'outranked' }
  | { readonly kind: 'empty' }
  | { readonly kind: 'service link' }
  /** Its section exists but has not taken it: its mark is in another branch of a union, or it was set after the load. */
  | { readonly kind: 'not taken' }
  | { readonly kind: 'no section'; readonly variable: Variable }
  /** `rest` is the name without the prefix. */
  | { readonly kind: 'no key'; readonly rest: string }
  | { readonly kind: 'no prefix' };

/** An input can have several outcomes, as an alias for two keys has. The one that is first in this list is reported. */
const BY_IMPORTANCE: readonly Outcome['kind'][] = [
  'placed',
  'reported',
  'not JSON',
  'outranked',
  'service link',
  'not taken',
  'empty',
  'no section',
  'no key',
  'no prefix',
];

/** One environment variable, dotenv line, secret file or `--set`, with all that became of it. */
export interface Account {
  readonly origin: Origin;
  /** The most important first. */
  readonly outcomes: Outcome[];
}

export class Outcomes {
  /** By the text of the origin, because each pass reads the environment anew and so has origins of its own. */
  private readonly accounts = new Map<string, Account>();

  record(origin: Origin, outcome: Outcome): void {
    const id = idOf(origin);
    const account = this.accounts.get(id) ?? { origin, outcomes: [] };
    const { outcomes } = account;
    this.accounts.set(id, account);
    const isFirst = outcomes[0] && BY_IMPORTANCE.indexOf(outcome.kind) < BY_IMPORTANCE.indexOf(outcomes[0].kind);
    if (isFirst) outcomes.unshift(outcome);
    else outcomes.push(outcome);
  }

  recordAll(other: Outcomes): void {
    for (const { origin, outcomes } of other.all()) for (const outcome of outcomes) this.record(origin, outcome);
  }

  all(): Account[] {
    return [...this.accounts.values()];
  }

  of(origin: Origin): Outcome | undefined {
    return this.accounts.get(idOf(origin))?.outcomes[0];
  }
}

export function idOf({ kind, file, line, name, variable }: Origin): string {
  return `${kind}\0${file}\0${line}\0${name}\0${variable}`;
}
