import { aBoolean, type ChecksOf, type Settings } from '#core';

export interface IncludeOptions {
  /** Enables `!include parts/pool.yaml` and `!file ca.pem`. */
  include?: boolean;
}

export const INCLUDE_CHECKS: ChecksOf<IncludeOptions> = { include: aBoolean };

export function allowsIncludes({ options }: Settings): boolean {
  return (options as IncludeOptions).include === true;
}
