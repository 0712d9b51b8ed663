import { aBoolean, type ChecksOf, type Settings } from '#core';

export interface InheritanceOptions {
  /** Lays a mapping with `inherit: path/to/node` over that node. */
  inherit?: boolean;
}

export const INHERITANCE_CHECKS: ChecksOf<InheritanceOptions> = { inherit: aBoolean };

export function inherits({ options }: Settings): boolean {
  return (options as InheritanceOptions).inherit === true;
}
