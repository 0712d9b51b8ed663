import type { Outputs } from '../../features/schema/outputs.js';
import type { Schema } from '../../features/schema/schema.js';
import { Secrecy, type SecretRules } from '../../features/secrets/secrecy.js';
import type { Issue } from '../errors.js';
import type { Node } from '../tree/node.js';
import type { Keys } from '../tree/plain.js';
import type { MergedSection } from './merged-section.js';
import { wholeTreesOf } from './section.js';

/** Stands for the name of the one unit that a config with `schema` has. Any string could be a section's. */
export const WHOLE_CONFIG = null;
export type UnitName = string | typeof WHOLE_CONFIG;

/** What is validated and kept as one: a section, or under `schema` the whole config. */
export interface Unit {
  /** Where it stands: its name, or no keys for the whole config. */
  readonly at: readonly string[];
  readonly tree: Node | undefined;
  readonly schema: Schema | undefined;
  readonly sections: readonly MergedSection[];
  readonly rules: SecretRules;
  /** What its schema has made of it. */
  readonly outputs?: Outputs;
  /** Whether an error should name the option `env.empty`, because it was not given. */
  readonly suggestsEmpty: boolean;
  /** For the error of a missing key: which variables would set it, and why none did. */
  readonly adviceFor: (keys: Keys, isMapping: boolean) => string[];
}

export interface LoadedUnit extends Unit {
  /** What users read: the schema's output, deeply frozen. */
  readonly value: unknown;
  readonly warnings: readonly Issue[];
}

export function secrecyOf({ rules, at, tree, sections, outputs }: Unit): Secrecy {
  const wholeFiles = [...new Set(sections.flatMap(({ layers }) => wholeTreesOf(layers)))];
  return new Secrecy(rules, at, tree, wholeFiles, outputs);
}

/** The values of a unit, by section. */
export function entriesOfUnit({ at: [name], value }: LoadedUnit): [string, unknown][] {
  return name === undefined ? Object.entries(value as object) : [[name, value]];
}

/** The sections that the references in a unit reach. */
export function refsOf(unit: Unit | undefined): string[] {
  return unit?.sections.flatMap(({ refs }) => refs) ?? [];
}
