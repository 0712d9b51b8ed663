import type { Issue } from './errors.js';
import type { MergedSection } from './store/section.js';
import type { Unit } from './store/unit.js';
import type { SameInstance } from './tree/freeze.js';
import type { Node } from './tree/node.js';

/** Checks merged sections and gives their final values. `features/schema` is the one implementation. */
export interface Validator {
  /** Whether one schema checks the whole config. If not, each section is checked alone. */
  readonly isForWholeConfig: boolean;
  /** The sections that it expects, which therefore exist without a file. */
  readonly names: ReadonlySet<string>;
  /**
   * What is known about a section's value without running the schema. Undefined if the section has no schema of its
   * own.
   */
  expectationOf(name: string): Expectation | undefined;
  /** The tree of the whole config, from the trees of its sections. */
  join(sections: readonly MergedSection[]): Node;
  /** Throws if the unit is not valid. Undefined if it has no schema. `memory` is what the last run returned. */
  validate(unit: Unit, memory: unknown, isSameInstance: SameInstance): Validated | undefined;
  /** The memory of the whole config, without what it holds for one section. */
  forget(memory: unknown, name: string): unknown;
}

export interface Expectation {
  /** Whether a mapping or list could come out as a single value. */
  readonly mayChangeKind: boolean;
  takesMapping(): boolean;
  readonly takesOnlyMapping: boolean;
}

export interface Validated {
  readonly value: unknown;
  /** The unit's tree, with each text read as the type that the schema wants. */
  readonly tree: Node | undefined;
  /** Kept for the next run, so that a generated default, such as a random ID, survives reloads and overrides. */
  readonly memory: unknown;
  readonly warnings: readonly Issue[];
}
