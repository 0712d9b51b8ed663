// Finds input that has no effect. The rules here are about files and keys, and each feature adds its own. A rule never
// changes a value. It gives a warning if the input certainly has no effect, and a notice if a correct program could get it.
import {
  type Finding,
  type Issue,
  type Leaf,
  type MergedSection,
  type Pipeline,
  quietly,
  type Settings,
  type Store,
} from '#core';
import { loadVariablesLint } from '#on-demand';
import { variableNameOf } from '../../common/environment.js';
import { findInTexts, VARIABLE_REFERENCE } from '../../common/find-in-texts.js';
import { isTemplate } from '../../common/template.js';
import type { ReferenceOptions } from '../../features/references/options.js';
import { blanksWithText } from './lint-blanks.js';
import { unusedFiles, unusedProfiles } from './lint-files.js';
import { misplacedKeys } from './lint-keys.js';

export function lint(store: Store, pipeline: Pipeline): Finding[] {
  const sections = pipeline.names.flatMap((name) => quietly(() => pipeline.merge(name)) ?? []);
  return [
    ...unusedProfiles(pipeline),
    ...unusedFiles(pipeline, sections),
    ...pipeline.settings.features.flatMap((feature) => feature.lint?.(pipeline, sections, store) ?? []),
    ...exceptVariablesInUse(misplacedKeys(pipeline, sections), pipeline, sections),
    ...blanksWithText(pipeline, sections),
    ...surprisingTexts(pipeline.settings, sections),
  ];
}

/** An environment variable that something reads by its name is not a mistake, even if it also adds a key. */
function exceptVariablesInUse(issues: Issue[], pipeline: Pipeline, sections: readonly MergedSection[]): Issue[] {
  if (!issues.some(({ origin }) => origin && variableNameOf(origin) !== undefined)) return issues;
  const hasOtherUse = loadVariablesLint().findOtherUses(pipeline, sections);
  return issues.filter(({ origin }) => !origin || !hasOtherUse(origin));
}

const QUOTES_IN_TEXT =
  "the quotes around the text are a part of it, as Docker does not remove them from an --env-file; remove them, or to keep them use an alias with as: 'string'";
const IN_QUOTES = /^(?:"[^"]*"|'[^']*')$/;

/** These rules belong to no feature, because they must also run when that feature is off. */
function surprisingTexts({ options, layout }: Settings, sections: readonly MergedSection[]): Finding[] {
  // node-config does not expand `${NAME}` either, so its layout needs no warning.
  const mayLackOption = (options as ReferenceOptions).interpolate === undefined && !layout;
  return findInTexts(sections, (node) => {
    if (node.origin.kind === 'env' && IN_QUOTES.test(node.text ?? '')) return QUOTES_IN_TEXT;
    const name = mayLackOption && isTemplate(node) && VARIABLE_REFERENCE.exec((node as Leaf).value as string)?.[1];
    // A name in lower case is more often a template for another library.
    return !!name && !/[a-z]/.test(name) && 'a ${NAME} here stays as text; pass interpolate: true, or false to keep it';
  });
}
