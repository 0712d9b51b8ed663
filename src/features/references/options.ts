import { aBoolean, type ChecksOf, type Settings } from '#core';

export interface ReferenceOptions {
  /** Expands `${VAR}` and `${section.key}` in the strings of config files. */
  interpolate?: boolean;
}

export const REFERENCE_CHECKS: ChecksOf<ReferenceOptions> = { interpolate: aBoolean };

export function interpolates({ options }: Settings): boolean {
  return (options as ReferenceOptions).interpolate === true;
}
