import type { Origin } from '../error.js';
import type { Node, SecretMark } from '../tree/node.js';

/** Text from outside the config files, and the key that it is meant for. */
export interface Variable {
  /** The section's name comes first. */
  readonly keys: readonly string[];
  /** Whether the keys are spelt as in a variable's name, where letter case says nothing. */
  readonly isLoose: boolean;
  /** Whether it is a variable with the prefix and no `__`, which sets only a section that is a scalar or a list. */
  readonly isBare?: boolean;
  readonly origin: Origin;
  /** The text itself, the secret file that holds it, or a source's plain data. */
  readonly content: string | { readonly file: string } | { readonly node: Node };
  /** Whether an alias says by its name that this is a secret, whatever the key is called. */
  readonly isSecret?: SecretMark;
  /** The type of the text, if an alias settles it. */
  readonly as?: 'json' | 'string' | undefined;
  /** What a name that ends in `_FILE` means if a key such as `passFile` exists. */
  readonly literally?: Variable;
}

/** What one source says. Two settings of a layer have no order, so they may not set the same key. */
export type VariableLayer = readonly Variable[];
