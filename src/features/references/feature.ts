import {
  attempt,
  combine,
  ConfigError,
  createMeasure,
  type Feature,
  type MergedSection,
  type Pipeline,
  throwAll,
} from '#core';
import { Interpolator } from './interpolate.js';
import { lintReferences } from './lint.js';

/** `${NAME}` and `${section.key}` in config files. */
export const referencesFeature: Feature = {
  resolve(pipeline, merged) {
    const section = expandReferences(pipeline, merged);
    // The schema would only add that these keys are missing, and might run a transform on half of its input.
    if (section.errors.length > merged.errors.length) throw combine(section.errors);
    return section;
  },
  lint: lintReferences,
};

/** A key whose reference fails is left out, and its error is added to those of the section. */
export function expandReferences(pipeline: Pipeline, merged: MergedSection): MergedSection {
  const { name, tree: written } = merged;
  if (!written) return merged;
  const found = new Map<string, MergedSection | undefined>([[name, merged]]);
  const findSection = (other: string): MergedSection | undefined => {
    if (!found.has(other)) found.set(other, pipeline.has(other) ? pipeline.merge(other) : undefined);
    if (other !== name) throwAll(found.get(other)?.errors ?? []);
    return found.get(other);
  };
  const interpolator = new Interpolator(findSection, pipeline.settings);
  const expanded = attempt(() => interpolator.section(name, written));
  if (expanded instanceof ConfigError) throw combine([...merged.errors, expanded]);
  const { tree, errors } = expanded;
  if (tree) createMeasure(pipeline.settings.limits)(tree, [name]);
  const { targets, empty } = interpolator;
  return { ...merged, tree, errors: [...merged.errors, ...errors], refs: [...targets.sections], empty };
}
