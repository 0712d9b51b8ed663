import {
  deepestNode,
  isBlank,
  type Issue,
  type Keys,
  MAX_DEPTH,
  parsePath,
  type Pipeline,
  quietly,
  reasonOf,
} from '#core';
import { secrecyOfSection } from '#features/secrets';
import { isOfEmptyVariables, variablesIn } from '#features/variables';
import { shapeAt } from '../common/shapes.js';
import { schemasOf } from '../features/schema/options.js';

/**
 * Whether an issue only means that the deployment has not supplied a value yet: a key's own environment variable, or a
 * secret.
 */
export function awaitsDeployment(pipeline: Pipeline, issue: Issue): boolean {
  const { path } = issue;
  const [{ table }, { settings }] = [variablesIn(pipeline), pipeline];
  const isAwaited = (keys: Keys): boolean => {
    const name = String(keys[0]);
    const shape = shapeAt(schemasOf(settings).of(name)?.shape, keys.slice(1));
    const hasVariable = table.namedAt(keys).some((alias) => alias.keys.length === keys.length);
    if (hasVariable || secrecyOfSection(settings, name).isSecret(keys, undefined)) return true;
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
  // A value that could not be converted for its key leaves no node, but it does not count as unset.
  const hasFailed = section?.errors.some(({ issues }) => issues.some((other) => other.path === path)) ?? true;
  return (
    !hasFailed &&
    (isMissing ? isAwaited(keys) || section?.empty?.has(path) === true : isOfEmptyVariables(node) && isAwaited(keys))
  );
}
