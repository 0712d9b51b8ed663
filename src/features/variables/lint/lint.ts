import type { Issue, MergedSection, Origin, Pipeline } from '#core';
import { variableInputsOf, variablesIn } from '#features/variables';
import { variableNameOf } from '../../../common/environment.js';
import { referredVariables } from '../../../common/template.js';
import { interpolates } from '../../references/options.js';
import { aliasesToNowhere } from './aliases.js';
import { misspeltVariables } from './misspelt-variables.js';
import { surprisingVariables } from './texts.js';
import { unusedVariables } from './unused-variables.js';

export function lintVariables(pass: Pipeline, sections: readonly MergedSection[]): Issue[] {
  const { settings } = pass;
  return [
    ...(variableInputsOf(settings).isAnyOn ? variablesWithNoEffect(pass, sections) : []),
    ...(settings.validator ? aliasesToNowhere(pass) : []),
    ...surprisingVariables(pass, sections),
  ];
}

function variablesWithNoEffect(pass: Pipeline, sections: readonly MergedSection[]): Issue[] {
  const hasOtherUse = findOtherUses(pass, sections);
  const unused = unusedVariables(pass, hasOtherUse);
  const reported = new Set(unused.map(({ origin }) => origin));
  const misspelt = misspeltVariables(pass, namesInReferences(pass, sections), hasOtherUse);
  return [...unused, ...misspelt.filter(({ origin }) => !reported.has(origin))];
}

/** Returns a function that tells whether a variable is read by its own name: as an alias, a mark or in a `${NAME}`. */
export function findOtherUses(pass: Pipeline, sections: readonly MergedSection[]): (origin: Origin) => boolean {
  let referred: Set<string | undefined> | undefined;
  return (origin) => {
    const name = variableNameOf(origin);
    if (name === undefined) return false;
    const { table, set } = variablesIn(pass);
    referred ??= new Set([
      ...namesInReferences(pass, sections),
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
