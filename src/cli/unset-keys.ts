import { type Issue, quietly, reasonOf } from '../core/errors.js';
import type { Pipeline } from '../core/store/pipeline.js';
import { MAX_DEPTH } from '../core/tree/limits.js';
import { deepestNode, isBlank } from '../core/tree/node.js';
import { parsePath } from '../core/tree/path.js';
import type { Keys } from '../core/tree/plain.js';
import { shapeAt } from '../features/schema/shape.js';
import { Secrecy } from '../features/secrets/secrecy.js';
import { isOfEmptyVariables } from '../features/variables/variable.js';

/** Whether an issue is only that a deployment has yet to supply a value: a key's own variable, or a secret. */
export function awaitsDeployment(pipeline: Pipeline, issue: Issue): boolean {
  const { path } = issue;
  const { table, settings } = pipeline;
  const isAwaited = (keys: Keys): boolean => {
    const name = String(keys[0]);
    const shape = shapeAt(settings.schemas.of(name)?.shape, keys.slice(1));
    const hasVariable = table.namedAt(keys).some((alias) => alias.keys.length === keys.length);
    if (hasVariable || new Secrecy(settings, [name]).isSecret(keys, undefined)) return true;
    const required = shape?.isMapping && keys.length < MAX_DEPTH ? shape.keys.filter((key) => shape.requires(key)) : [];
    return required.length > 0 && required.every((key) => isAwaited([...keys, key]));
  };

  const reason = reasonOf(issue);
  if (reason?.kind === 'unset reference') return !reason.keys || isAwaited(reason.keys);
  if (reason?.kind === 'missing secret file') return true;
  if (path === '') return false;
  const keys = parsePath(path);
  const section = quietly(() => pipeline.resolve(String(keys[0])));
  const { node, depth } = deepestNode(section?.tree, keys.slice(1));
  const isMissing = !node || isBlank(node) || (node.kind === 'map' && depth < keys.length - 1);
  // Text that did not fit its key has left no node, but it was set.
  const hasFailed = section?.errors.some(({ issues }) => issues.some((other) => other.path === path)) ?? true;
  return (
    !hasFailed &&
    (isMissing ? isAwaited(keys) || section?.empty?.has(path) === true : isOfEmptyVariables(node) && isAwaited(keys))
  );
}
