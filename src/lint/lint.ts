// What a user wrote takes effect, or a warning says why it does not. This folder finds what has no effect, and names the
// likely mend. It changes no value, and speaks only where a mistake is all but certain.

import { attempt, ConfigError, type Issue, type Origin } from '../error.js';
import { variablesOf } from '../section/template.js';
import type { Pipeline } from '../store/pipeline.js';
import type { Store } from '../store/store.js';
import { unusedFiles, unusedProfiles } from './files.js';
import { misplacedKeys } from './keys.js';
import { keptReferences } from './references.js';
import { unusedSecretPaths } from './secret-paths.js';
import { unusedVariables } from './variables.js';

export function lint(store: Store, pipeline: Pipeline): Issue[] {
  const sections = pipeline.names.flatMap((name) => {
    const section = attempt(() => pipeline.merge(name));
    return section instanceof ConfigError ? [] : section;
  });
  const { env, secretsDirs, argv, interpolate } = store.settings;
  const referred = new Set(
    interpolate ? sections.flatMap(({ tree }) => (tree ? variablesOf(tree, []) : [])).map(([name]) => name) : [],
  );
  const hasOtherUse = ({ name }: Origin): boolean =>
    name !== undefined && (referred.has(name) || (env !== undefined && pipeline.variables.isAlias(name)));
  return [
    ...unusedProfiles(store.inventory, store.settings),
    ...unusedFiles(pipeline, sections),
    ...(env || secretsDirs.length > 0 || argv.length > 0 ? unusedVariables(pipeline, sections, hasOtherUse) : []),
    ...misplacedKeys(pipeline, sections).filter(({ origin }) => !origin || !hasOtherUse(origin)),
    ...(interpolate ? keptReferences(sections) : []),
    ...unusedSecretPaths(store, pipeline.names),
  ];
}
