import { type Feature, type Pipeline, printPath, type SectionLayers } from '#core';
import type { Choices } from '#features/schema';
import { loadVariablesLint } from '#on-demand';
import { emptiedFileError, requireDirectory } from '../../common/lost-file.js';
import { interpolates } from '../references/options.js';
import { schemasOf } from '../schema/options.js';
import { answersIn } from '../sources/options.js';
import { allOutcomes, needsLint } from './all-outcomes.js';
import { variableSettingsOf } from './inputs.js';
import { Matcher } from './matcher.js';
import { envOf } from './options.js';
import { variablesIn } from './pass-variables.js';
import { VariableMerger } from './variable-merger.js';
import { variableReportOf } from './variable-report.js';
import { EMPTY_ADVICE, isOfEmptyVariables } from './variable.js';

/** Environment variables, dotenv files, secret files and `--set`. */
export const variablesFeature: Feature = {
  prepare: variableSettingsOf,
  names: sectionsOfVariables,

  read(pipeline, name, layers) {
    const { settings } = pipeline;
    const sources = answersIn(pipeline);
    const marked = schemasOf(settings).markedIn(name);
    // References need the merger even if it merges nothing, because it records the environment that they will read.
    const isNeeded =
      variableSettingsOf(settings).isAnyOn ||
      marked.length > 0 ||
      interpolates(settings) ||
      sources.some((source) => source?.sections.has(name));
    if (!isNeeded) return layers;
    const merge = (choices: Choices): SectionLayers =>
      new VariableMerger(pipeline, name, layers).merge(sources, choices);
    const merged = merge(new Map());
    const hasMarksInUnion = marked.some(({ conditions }) => conditions.length > 0);
    return hasMarksInUnion ? { ...merged, inPass: (later) => merge(variablesIn(later).choicesFor(name)) } : merged;
  },

  adviseOnMissingKey: (pipeline, keys, isMapping) => loadVariablesLint().adviceOnMissingKey(pipeline, keys, isMapping),
  adviseOnWrongValue: ({ settings }, node) =>
    envOf(settings)?.empty === undefined && isOfEmptyVariables(node) ? [EMPTY_ADVICE] : [],
  lint(pipeline, sections) {
    const outcomes = allOutcomes(pipeline, sections);
    return needsLint(pipeline, sections, outcomes)
      ? loadVariablesLint().lintVariables(pipeline, sections, outcomes)
      : [];
  },

  watchedPaths(settings) {
    const { env, secretsDirs } = variableSettingsOf(settings);
    return { files: env?.files ?? [], directories: secretsDirs };
  },

  throwIfDataLost(pipeline, name, old) {
    const { files = [], directories = [] } = variableReportOf(old.layers.get(name) as SectionLayers) ?? {};
    const path = printPath([name]);
    for (const directory of directories) requireDirectory(pipeline.settings.fs, directory, path);
    for (const file of files)
      if (variablesIn(pipeline).set.values.read.get(file) === false)
        throw emptiedFileError(path, { kind: 'secret', file });
  },
};

/**
 * If the schema accepts any top-level key, or its keys are unknown, a variable may add a section, just as it may add a
 * key at any other level.
 */
function sectionsOfVariables(pipeline: Pipeline, listed: readonly string[]): string[] {
  const { whole } = schemasOf(pipeline.settings);
  if (!whole || whole.shape?.branches.every(({ named, rest }) => named && !rest)) return [];
  const [matcher, known] = [new Matcher(listed), new Set(listed)];
  const meant = variablesIn(pipeline)
    .set.list()
    .filter(({ isShared, origin }) => !isShared && origin.kind !== 'secret')
    .flatMap((variable) => matcher.onlySectionOf(variable) ?? []);
  // A section that is loaded stays until it is cleared, even if its variable has been unset since.
  const kept = [...pipeline.inventory.layers].flatMap(([name, { tree }]) =>
    tree?.origin.name === undefined ? [] : name,
  );
  return [...new Set([...kept, ...meant])].filter((name) => name !== '' && !known.has(name));
}
