import { aPath, type ChecksOf, listOf, type Path } from '#core';

export interface SecretOptions {
  /** Paths to redact, besides those whose keys say that they are secret. `*` is any one key: `'clients.*.key'`. */
  secrets?: readonly Path[];
  /** Paths that only look secret. It cannot unmark what came from a secret source. */
  notSecret?: readonly Path[];
}

export const SECRET_CHECKS: ChecksOf<SecretOptions> = { secrets: listOf(aPath), notSecret: listOf(aPath) };
