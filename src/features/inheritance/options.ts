import { aBoolean, type ChecksOf, type Settings } from '#core';

export interface InheritanceOptions {
  /** Merges a mapping that has `inherit: path/to/node` over that node. */
  inherit?: boolean;
}

export const INHERITANCE_CHECKS: ChecksOf<InheritanceOptions> = { inherit: aBoolean };

export function inherits({ options }: Settings): boolean {
  return (options as InheritanceOptions).inherit === true;
}
