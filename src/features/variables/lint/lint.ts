import type { Issue, MergedSection, Origin, Pipeline } from '#core';
import { variableInputsOf, variablesIn } from '#features/variables';
import { variableNameOf } from '../../../common/environment.js';
import { referredVariables } from '../../../common/template.js';
import { interpolates } from '../../references/options.js';
import { aliasesToNowhere } from './aliases.js';
import { misspeltVariables } from './misspelt-variables.js';
import { surprisingVariables } from './texts.js';
import { unusedVariables } from './unused-variables.js';

export function lintVariables(pipeline: Pipeline, sections: readonly MergedSection[]): Issue[] {
  const { settings } = pipeline;
  return [
    ...(variableInputsOf(settings).isAnyOn ? variablesWithNoEffect(pipeline, sections) : []),
    ...(settings.validator ? aliasesToNowhere(pipeline) : []),
    ...surprisingVariables(pipeline, sections),
  ];
}

function variablesWithNoEffect(pipeline: Pipeline, sections: readonly MergedSection[]): Issue[] {
  const hasOtherUse = findOtherUses(pipeline, sections);
  const unused = unusedVariables(pipeline, hasOtherUse);
  const reported = new Set(unused.map(({ origin }) => origin));
  const misspelt = misspeltVariables(pipeline, namesInReferences(pipeline, sections), hasOtherUse);
  return [...unused, ...misspelt.filter(({ origin }) => !reported.has(origin))];
}

/** Returns a function that tells whether a variable is read by its own name: as an alias, a mark or in a `${NAME}`. */
export function findOtherUses(pipeline: Pipeline, sections: readonly MergedSection[]): (origin: Origin) => boolean {
  let referred: Set<string | undefined> | undefined;
  return (origin) => {
    const name = variableNameOf(origin);
    if (name === undefined) return false;
    const { table, set } = variablesIn(pipeline);
    referred ??= new Set([
      ...namesInReferences(pipeline, sections),
      ...set.dotenvFiles.flatMap(({ variables }) =>
        [...variables.values()].flatMap(({ madeOf = [] }) => madeOf.map((part) => variableNameOf(part.origin))),
      ),
    ]);
    return table.isNamed(name) || referred.has(name);
  };
}

function namesInReferences({ settings }: Pipeline, sections: readonly MergedSection[]): Set<string> {
  const found = interpolates(settings) ? sections.flatMap(({ tree }) => (tree ? referredVariables(tree, []) : [])) : [];
  return new Set(found.map(([name]) => name));
}
