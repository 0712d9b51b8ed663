import type { ConfigError, Issue, Origin, SectionLayers } from '#core';
import type { Outcomes } from './outcomes.js';
import type { VariableSet } from './variable-set.js';

/** What merging a section's variables produced, besides their values. */
export interface VariableReport {
  /** The variables as they were when the section was read. */
  readonly set: VariableSet;
  /** Text that does not fit its key. The section cannot load with any. */
  readonly errors: ConfigError[];
  readonly warnings: Issue[];
  readonly failedPaths: string[];
  /** What became of each variable that was meant for the section. */
  readonly outcomes: Outcomes;
  /** The variables that set nothing because they are empty, by path. */
  readonly empty: Map<string, Origin>;
  /** The secret files and dotenv files that gave a value. */
  readonly files: Set<string>;
  /** The directories that its secret files are in. */
  readonly directories: Set<string>;
}

export interface LayersWithVariables extends SectionLayers {
  readonly variables?: VariableReport;
}

/** Undefined if no variable was looked at for this section. */
export function variableReportOf(layers: LayersWithVariables): VariableReport | undefined {
  return layers.variables;
}
