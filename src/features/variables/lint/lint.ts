import type { Finding, MergedSection, Origin, Pipeline, Settings } from '#core';
import { inputNameOf, type Outcomes, variablesIn } from '#features/variables';
import type { EnvEntry } from '../../../common/environment.js';
import { referencesInText, referredVariables } from '../../../common/template.js';
import { interpolates } from '../../references/options.js';
import { envOf } from '../options.js';
import { aliasesToNowhere } from './aliases.js';
import { lintDotenvLines, unreadDotenvFiles, withoutWrappedNames } from './dotenv-lines.js';
import { surprisingPlacements } from './placements.js';
import { surprisingVariables } from './texts.js';
import { unusedInputs } from './unused-inputs.js';

/** What the rules about variables work with. */
export interface VariableLint {
  readonly pipeline: Pipeline;
  readonly sections: readonly MergedSection[];
  readonly outcomes: Outcomes;
  /** The names that stand in a `${NAME}` of a config file. */
  readonly referred: ReadonlySet<string>;
  readonly hasOtherUse: (origin: Origin) => boolean;
}

/** It runs only if `needsLint` says that there may be something to find. */
export function lintVariables(pipeline: Pipeline, sections: readonly MergedSection[], outcomes: Outcomes): Finding[] {
  const { settings } = pipeline;
  const context = {
    pipeline,
    sections,
    outcomes,
    referred: namesInReferences(pipeline, sections),
    hasOtherUse: findOtherUses(pipeline, sections),
  };
  const findings = [
    ...lintDotenvLines(context),
    ...unusedInputs(context),
    ...surprisingPlacements(context),
    ...(settings.validator ? aliasesToNowhere(pipeline) : []),
    ...surprisingVariables(pipeline, sections),
    ...unreadDotenvFiles(settings),
  ];
  return withoutWrappedNames(findings, context);
}

/** Returns a function that tells whether a variable is read by its own name: as an alias, a mark or in a `${NAME}`. */
export function findOtherUses(pipeline: Pipeline, sections: readonly MergedSection[]): (origin: Origin) => boolean {
  let referred: Set<string | undefined> | undefined;
  return (origin) => {
    const name = inputNameOf(origin);
    if (name === '') return false;
    const { table, set } = variablesIn(pipeline);
    referred ??= new Set([
      ...namesInReferences(pipeline, sections),
      ...set.inputs.dotenvFiles.flatMap(({ variables }) =>
        [...variables.values()].flatMap((line) => namesInLine(line, pipeline.settings)),
      ),
    ]);
    return table.isNamed(name) || referred.has(name);
  };
}

/** The names that a dotenv line refers to, other than its own. */
function namesInLine({ text, isLiteral, origin }: EnvEntry, settings: Settings): string[] {
  if (!envOf(settings)?.expand || isLiteral || !text.includes('$')) return [];
  const names = referencesInText(text, { isDotenv: true }).map(({ name }) => name);
  return names.filter((name) => name !== origin.name);
}

function namesInReferences({ settings }: Pipeline, sections: readonly MergedSection[]): Set<string> {
  const found = interpolates(settings) ? sections.flatMap(({ tree }) => (tree ? referredVariables(tree, []) : [])) : [];
  return new Set(found.map(([name]) => name));
}
