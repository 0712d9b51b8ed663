import type { Limits } from '../tree/limits.js';
import { type Node, toNode } from '../tree/node.js';
import { childValue, type Mapping } from '../tree/plain.js';
import type { LoadedUnit, UnitName } from './unit.js';

/** Values that a program has set, by section. */
export interface Overrides {
  readonly name: 'config.runtime' | 'override' | 'withOverrides';
  readonly values: Mapping;
}

/** One call of `withOverrides`. */
export interface Scope {
  readonly overrides: Overrides;
  /** The units as this scope sees them, and the store's version when each was built. */
  readonly built: Map<UnitName, { readonly unit: LoadedUnit; readonly version: string }>;
}

export interface OpenScopes {
  readonly isAnyOpen: boolean;
  /** The scopes around the caller, outermost first. */
  current(): Scope[];
}

export function runtimeLayers(section: string, overrides: readonly Overrides[], limits: Limits): Node[] {
  return overrides.flatMap(({ name, values }) => {
    const value = childValue(values, section);
    if (value === undefined) return [];
    return toNode(value, { origin: { kind: 'runtime', name }, limits, keys: [section], patches: true });
  });
}

/** The value of a section in the highest override that sets it. */
export function topOverride(section: string, overrides: readonly Overrides[]): unknown {
  return overrides.map(({ values }) => childValue(values, section)).findLast((value) => value !== undefined);
}
