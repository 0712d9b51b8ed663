import { attempt, attemptAll, ConfigError, type Issue, type Store, throwAll, type Unit, warning } from '#core';
import { loadSchema } from '#on-demand';
import { schemaOfUnit } from '../../features/schema/options.js';
import { lint } from './lint.js';

export function validateStore(store: Store): void {
  const pipeline = store.visiblePipeline();
  pipeline.catalog.requireLocation();
  const warn = (issues: readonly Issue[]): void => issues.forEach((issue) => store.settings.onWarning(warning(issue)));
  const results = attemptAll(store, pipeline);
  for (const [name, result] of results) {
    if (result instanceof ConfigError && result.code === 'INVALID')
      attempt(() => warn(warningsOfFailedUnit(pipeline.unit(name), result)));
  }
  throwAll<unknown>([...results.values(), attempt(() => warn(lint(store, pipeline)))]);
}

/**
 * Collects the warnings of a unit that failed validation, which are not reported otherwise. A misspelt key is often why
 * a required key is missing.
 */
function warningsOfFailedUnit(unit: Unit, error: ConfigError): Issue[] {
  const { at, tree, sections } = unit;
  const shape = schemaOfUnit(unit)?.shape;
  const dropped = tree && shape ? loadSchema().droppedKeys(tree, undefined, shape, at) : [];
  const reported = new Set(error.issues.map(({ path }) => path));
  return [...sections.flatMap(({ warnings }) => warnings), ...dropped].filter(({ path }) => !reported.has(path));
}
