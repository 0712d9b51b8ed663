// What a user wrote takes effect, or a warning says why it does not. This folder finds what has no effect, and names the
// likely mend. It changes no value, and speaks only where a mistake is all but certain.

import { referredVariables } from '../../common/template.js';
import { type Issue, type Origin, quietly } from '../../core/errors.js';
import type { Pipeline } from '../../core/store/pipeline.js';
import type { Store } from '../../core/store/store.js';
import { keptReferences } from '../../features/references/lint.js';
import { unusedSecretPaths } from '../../features/secrets/lint.js';
import { aliasesToNowhere } from '../../features/variables/lint/aliases.js';
import { misspeltVariables } from '../../features/variables/lint/misspelt-variables.js';
import { surprisingTexts } from '../../features/variables/lint/texts.js';
import { unusedVariables } from '../../features/variables/lint/unused-variables.js';
import { readsVariables } from '../../features/variables/switches.js';
import { variableNameOf } from '../../features/variables/variable.js';
import { unusedFiles, unusedProfiles } from './lint-files.js';
import { misplacedKeys } from './lint-keys.js';

export function lint(store: Store, pipeline: Pipeline): Issue[] {
  const sections = pipeline.names.flatMap((name) => quietly(() => pipeline.merge(name)) ?? []);
  const { settings } = store;
  const { interpolate, schemas, secrets, notSecret } = settings;
  const referred = new Set(
    interpolate ? sections.flatMap(({ tree }) => (tree ? referredVariables(tree, []) : [])).map(([name]) => name) : [],
  );
  let expanded: Set<string | undefined> | undefined;
  const hasOtherUse = (origin: Origin): boolean => {
    const name = variableNameOf(origin);
    if (name === undefined) return false;
    const lines = pipeline.variables.dotenvFiles;
    expanded ??= new Set(
      lines.flatMap(({ variables }) =>
        [...variables.values()].flatMap(({ madeOf = [] }) => madeOf.map((part) => variableNameOf(part.origin))),
      ),
    );
    return pipeline.table.isNamed(name) || referred.has(name) || expanded.has(name);
  };
  const ofVariables = (): Issue[] => {
    const unused = unusedVariables(pipeline, hasOtherUse);
    const said = new Set(unused.map(({ origin }) => origin));
    return [...unused, ...misspeltVariables(pipeline, referred, hasOtherUse).filter(({ origin }) => !said.has(origin))];
  };
  // A check runs only if its option is in use, so that a start does not load the code of the others.
  return [
    ...unusedProfiles(pipeline),
    ...unusedFiles(pipeline, sections),
    ...(readsVariables(settings) ? ofVariables() : []),
    ...(schemas.isEmpty ? [] : aliasesToNowhere(pipeline)),
    ...misplacedKeys(pipeline, sections).filter(({ origin }) => !origin || !hasOtherUse(origin)),
    ...surprisingTexts(pipeline, sections),
    ...(interpolate ? keptReferences(sections) : []),
    ...(secrets.length + notSecret.length > 0 ? unusedSecretPaths(store, pipeline.names) : []),
  ];
}
