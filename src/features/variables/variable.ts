// A variable is text from outside the config files that sets one key: from the environment, a dotenv file, an argument
// or a secret file.

import { childrenOf, type ConfigError, type Node, type Origin, type SecretMark } from '#core';
import { variableNameOf } from '../../common/environment.js';
import { basename } from '../../platform/host/path.js';

export interface Variable {
  /** From the top of the config. */
  readonly keys: readonly string[];
  /** Whether the keys come from a name such as `DB__MAX_SIZE`, so that their letter case is ignored. */
  readonly ignoresCase: boolean;
  readonly origin: Origin;
  /** The text itself, the secret file that holds it, plain data, or why it has no value. */
  readonly content: string | { readonly file: string } | { readonly data: unknown } | { readonly failure: ConfigError };
  /** Whether it has no separator in its name, and so may never have been meant to set a section. */
  readonly isBare?: boolean;
  /** Whether it is from an environment with no prefix, which holds things for other programs too. */
  readonly isShared?: boolean;
  /** Whether it looks like what Kubernetes sets for each service. */
  readonly isServiceLink?: boolean;
  /**
   * Whether the value is secret whatever its key is called, for example because of the name of its alias. It is a
   * function, because most variables of a process are meant for no key, and nobody asks about those.
   */
  readonly secrecy?: () => SecretMark | undefined;
  /** Whether another name of its key goes first. It is merged below all others, only so that `explain` shows it. */
  readonly isOutranked?: boolean;
  /** The type of the text, if an alias specifies it. */
  readonly as?: 'json' | 'string' | undefined;
  /** The old path that it was written with, if the option `renamed` has given it its keys. */
  readonly oldKeys?: readonly string[] | undefined;
  /** What a name that ends in `_FILE` means if a key such as `passFile` exists. */
  readonly literally?: Variable;
}

/** The variables from one place. They have no order, so two of them may not give one key different values. */
export type VariableLayer = readonly Variable[];

export const EMPTY_ADVICE = "an empty variable sets '', unless you pass env: { empty: 'unset' }";

/** Whether a value is there only because some variables are empty. */
export function isOfEmptyVariables(node: Node): boolean {
  if (node.kind === 'leaf') return node.text === '' && variableNameOf(node.origin) !== undefined;
  const children = [...childrenOf(node)].filter(([, child]) => child.origin.kind !== 'default');
  return children.length > 0 && children.every(([, child]) => isOfEmptyVariables(child));
}

/** The name of the environment variable, or of the file in `secretsDir`. */
export function inputNameOf(origin: Origin): string {
  return origin.kind === 'secret' ? basename(origin.file ?? '') : (variableNameOf(origin) ?? '');
}
