import { type MergedSection, nodeAt, type Pipeline } from '#core';
import { interpolates } from '../references/options.js';
import { schemasOf } from '../schema/options.js';
import { envOf } from './options.js';
import { type Outcome, Outcomes } from './outcomes.js';
import { variablesIn } from './pass-variables.js';
import { variableReportOf } from './variable-report.js';

/** Puts together what the sections have recorded, and adds the outcome of each variable that no section has seen. */
export function allOutcomes(pipeline: Pipeline, sections: readonly MergedSection[]): Outcomes {
  const outcomes = new Outcomes();
  const { set, matcher } = variablesIn(pipeline);
  const existing = new Set(pipeline.names);
  for (const variable of set.list()) {
    const section = matcher.onlySectionOf(variable);
    const hasSection = section === undefined || existing.has(section);
    outcomes.record(variable.origin, hasSection ? { kind: 'not taken' } : { kind: 'no section', variable });
  }
  outcomes.recordAll(set.outcomes);
  for (const { layers } of sections) {
    const report = variableReportOf(layers);
    if (report) outcomes.recordAll(report.outcomes);
  }
  return outcomes;
}

/**
 * Whether the lint rules could find anything. Most programs only set keys that exist, each to a single value, and loading
 * the rules would add 3% to their start. A rule that reads anything but the outcomes needs its input listed here.
 */
export function needsLint({ settings }: Pipeline, sections: readonly MergedSection[], outcomes: Outcomes): boolean {
  const { files = [], aliases = [] } = envOf(settings) ?? {};
  const hasRepeatedMark = schemasOf(settings).allMarked.some(({ isRepeated }) => isRepeated);
  if (files.length > 0 || aliases.length > 0 || hasRepeatedMark || interpolates(settings)) return true;

  const trees = new Map(sections.map(({ name, layers }) => [name, layers.tree]));
  const isOrdinary = (outcome: Outcome): boolean => {
    if (outcome.kind !== 'placed') return outcome.kind === 'not taken';
    const { variable, keys, newAt } = outcome;
    const final = nodeAt(trees.get(String(keys[0])), keys.slice(1));
    return newAt === undefined && !variable.isShared && final?.kind === 'leaf' && final.text !== '';
  };
  return !outcomes.all().every((account) => account.outcomes.every(isOrdinary));
}
