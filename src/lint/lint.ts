// What a user wrote takes effect, or a warning says why it does not. This folder finds what has no effect, and names the
// likely mend. It changes no value, and speaks only where a mistake is all but certain.
import { attempt, ConfigError, type Issue } from '../error.js';
import type { Store } from '../store/store.js';
import { unusedFiles, unusedProfiles } from './files.js';
import { misplacedKeys } from './keys.js';
import { keptReferences } from './references.js';
import { unusedSecretPaths } from './secret-paths.js';
import { unusedVariables } from './variables.js';

export function lint(store: Store): Issue[] {
  const pipeline = store.pipeline();
  const drafts = store.names().flatMap((name) => {
    const draft = attempt(() => pipeline.merge(name));
    return draft instanceof ConfigError ? [] : draft;
  });
  return [
    ...unusedProfiles(store),
    ...unusedFiles(store, drafts),
    ...unusedVariables(store, drafts),
    ...drafts.flatMap(misplacedKeys),
    ...(store.settings.interpolate ? drafts.flatMap((draft) => keptReferences(draft, drafts)) : []),
    ...unusedSecretPaths(store),
  ];
}
