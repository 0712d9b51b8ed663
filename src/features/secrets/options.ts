import { aPath, type ChecksOf, listOf, type Path } from '#core';

export interface SecretOptions {
  /** More paths to redact, besides keys with names such as `password`. `*` is any one key: `'clients.*.key'`. */
  secrets?: readonly Path[];
  /** Paths that look secret, but should be shown. A value from a secret source stays hidden. */
  notSecret?: readonly Path[];
}

export const SECRET_CHECKS: ChecksOf<SecretOptions> = { secrets: listOf(aPath), notSecret: listOf(aPath) };
