import type { Issue } from '../errors.js';
import type { Node } from '../tree/node.js';
import type { Pipeline } from './pipeline.js';
import type { MergedSection } from './section.js';

/**
 * The name of the only unit of a config that has the `schema` option. It is not a string, because any string could be
 * the name of a section.
 */
export const WHOLE_CONFIG = null;
export type UnitName = string | typeof WHOLE_CONFIG;

/** What is validated and kept as one: a section, or under `schema` the whole config. */
export interface Unit {
  /** Its path in the config: the name of the section, or no keys for the whole config. */
  readonly at: readonly string[];
  readonly tree: Node | undefined;
  readonly sections: readonly MergedSection[];
  /** The pass that made it. */
  readonly pipeline: Pipeline;
  /** What the validator keeps from one run to the next. */
  readonly memory?: unknown;
}

export interface LoadedUnit extends Unit {
  /** What users read: the schema's output, deeply frozen. */
  readonly value: unknown;
  readonly warnings: readonly Issue[];
}

/** The values of a unit, by section. */
export function entriesOfUnit({ at: [name], value }: LoadedUnit): [string, unknown][] {
  return name === undefined ? Object.entries(value as object) : [[name, value]];
}

/** The other sections that a unit depends on. */
export function refsOf(unit: Unit | undefined): string[] {
  return unit?.sections.flatMap(({ refs }) => refs) ?? [];
}
