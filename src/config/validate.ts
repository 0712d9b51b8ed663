import { attempt, ConfigError, type Issue, throwAll, warning } from '../error.js';
import { lint } from '../lint/lint.js';
import { droppedKeys } from '../schema/dropped-keys.js';
import type { MergedSection } from '../section/merged-section.js';
import { storeOf } from '../store/store-of.js';
import type { Store } from '../store/store.js';
import type { AnyConfig } from './typed.js';

/** Loads every section, and throws one error that holds every issue. It warns of what reaches no section. */
export function validate(config: AnyConfig): void {
  validateStore(storeOf(config));
}

export function validateStore(store: Store): void {
  store.catalog.requireLocation();
  const warn = (issues: readonly Issue[]): void => issues.forEach((issue) => store.settings.onWarning(warning(issue)));
  const names = store.names();
  const results = store.attemptAll();
  const pipeline = store.pipeline();
  results.forEach((result, index) => {
    if (result instanceof ConfigError && result.code === 'INVALID')
      attempt(() => warn(warningsBehind(pipeline.draft(names[index] as string), result)));
  });
  throwAll<unknown>([...results, attempt(() => warn(lint(store)))]);
}

/** A section that fails gives no warnings, yet a misspelt key is often why a required one is missing. */
function warningsBehind({ name, tree, schema, warnings }: MergedSection, error: ConfigError): Issue[] {
  const dropped = tree && schema?.shape ? droppedKeys(tree, undefined, schema.shape, [name]) : [];
  const reported = new Set(error.issues.map(({ path }) => path));
  return [...warnings, ...dropped].filter(({ path }) => !reported.has(path));
}
