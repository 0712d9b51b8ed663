import { atCaller, attempt, ConfigError, type Issue, throwAll, warning } from '../../core/errors.js';
import { attemptAll } from '../../core/store/lookup.js';
import { storeOf } from '../../core/store/store-of.js';
import type { Store } from '../../core/store/store.js';
import type { Unit } from '../../core/store/unit.js';
import { droppedKeys } from '../../features/schema/dropped-keys.js';
import type { AnyConfig } from '../../types/config.js';
import { lint } from './lint.js';

/** Loads every section, and throws one error that holds every issue. It warns of what reaches no section. */
export function validate(config: AnyConfig): void {
  atCaller(() => validateStore(storeOf(config)));
}

export function validateStore(store: Store): void {
  const pipeline = store.visiblePipeline();
  pipeline.catalog.requireLocation();
  const warn = (issues: readonly Issue[]): void => issues.forEach((issue) => store.settings.onWarning(warning(issue)));
  const results = attemptAll(store, pipeline);
  for (const [name, result] of results) {
    if (result instanceof ConfigError && result.code === 'INVALID')
      attempt(() => warn(warningsBehind(pipeline.unit(name), result)));
  }
  throwAll<unknown>([...results.values(), attempt(() => warn(lint(store, pipeline)))]);
}

/** A unit that fails gives no warnings, yet a misspelt key is often why a required one is missing. */
function warningsBehind({ at, tree, schema, sections }: Unit, error: ConfigError): Issue[] {
  const dropped = tree && schema?.shape ? droppedKeys(tree, undefined, schema.shape, at) : [];
  const reported = new Set(error.issues.map(({ path }) => path));
  return [...sections.flatMap(({ warnings }) => warnings), ...dropped].filter(({ path }) => !reported.has(path));
}
