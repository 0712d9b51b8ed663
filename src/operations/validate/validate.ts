import {
  attempt,
  attemptAll,
  ConfigError,
  type Finding,
  type Issue,
  type Store,
  throwAll,
  toReports,
  type Unit,
} from '#core';
import { loadSchema } from '#on-demand';
import { schemaOfUnit } from '../../features/schema/options.js';
import { lint } from './lint.js';

export function validateStore(store: Store): void {
  const pipeline = store.visiblePipeline();
  pipeline.catalog.requireLocation();
  const { onWarning, onNotice } = store.settings;
  const report = (findings: readonly Finding[]): void => {
    const issuesOf = (areNotices: boolean): Issue[] =>
      findings.flatMap(({ isNotice = false, ...issue }) => (isNotice === areNotices ? issue : []));
    for (const each of toReports(issuesOf(false), 'ConfigWarning')) onWarning(each);
    for (const each of toReports(issuesOf(true), 'ConfigNotice')) onNotice(each);
  };
  const results = attemptAll(store, pipeline);
  for (const [name, result] of results) {
    if (result instanceof ConfigError && result.code === 'INVALID')
      attempt(() => report(warningsOfFailedUnit(pipeline.unit(name), result)));
  }
  throwAll<unknown>([...results.values(), attempt(() => report(lint(store, pipeline)))]);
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
