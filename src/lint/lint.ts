// What a user wrote takes effect, or a warning says why it does not. This folder finds what has no effect, and names the
// likely mend. It changes no value, and speaks only where a mistake is all but certain.

import { attempt, ConfigError, type Issue, type Origin } from '../error.js';
import { variablesOf } from '../section/template.js';
import type { Pipeline } from '../store/pipeline.js';
import type { Store } from '../store/store.js';
import { formsOf, variableKey } from '../variables/env.js';
import { allAliases } from '../variables/variable-set.js';
import { aliasesToNowhere } from './aliases.js';
import { unusedFiles, unusedProfiles } from './files.js';
import { misplacedKeys } from './keys.js';
import { misspeltVariables } from './misspelt-variables.js';
import { keptReferences } from './references.js';
import { unusedSecretPaths } from './secret-paths.js';
import { unusedVariables } from './variables.js';

export function lint(store: Store, pipeline: Pipeline): Issue[] {
  const sections = pipeline.names.flatMap((name) => {
    const section = attempt(() => pipeline.merge(name));
    return section instanceof ConfigError ? [] : section;
  });
  const { settings } = store;
  const { env, secretsDirs, argv, interpolate } = settings;
  const referred = new Set(
    interpolate ? sections.flatMap(({ tree }) => (tree ? variablesOf(tree, []) : [])).map(([name]) => name) : [],
  );
  const aliases = allAliases(settings);
  const otherNames = new Set([...aliases.flatMap(({ name }) => formsOf(name)), ...[...referred].map(variableKey)]);
  const hasOtherUse = ({ name }: Origin): boolean => name !== undefined && otherNames.has(variableKey(name));
  const ofVariables =
    env || secretsDirs.length > 0 || argv.length > 0 ? unusedVariables(pipeline, sections, hasOtherUse) : [];
  const said = new Set(ofVariables.map(({ origin }) => origin));
  return [
    ...unusedProfiles(store.inventory, settings),
    ...unusedFiles(pipeline, sections),
    ...ofVariables,
    ...(env ? misspeltVariables(pipeline, referred, hasOtherUse).filter(({ origin }) => !said.has(origin)) : []),
    ...aliasesToNowhere(pipeline),
    ...misplacedKeys(pipeline, sections).filter(({ origin }) => !origin || !hasOtherUse(origin)),
    ...(interpolate ? keptReferences(sections) : []),
    ...unusedSecretPaths(store, pipeline.names),
  ];
}
