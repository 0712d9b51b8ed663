import {
  deepestNode,
  isBlank,
  type Issue,
  type Keys,
  MAX_DEPTH,
  parsePath,
  type Pipeline,
  printPath,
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
    // A prefix gives every key a name, so that counts only if there is no file to set the key in.
    const hasVariable =
      table.namedAt(keys).some((alias) => alias.keys.length === keys.length) ||
      (settings.locations.length === 0 && table.prefixedNameOf(keys) !== undefined);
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

/** A schema runs a `refine` or a transform of a mapping only if all of its keys are valid. */
export function skippedChecks({ settings }: Pipeline, unset: readonly Issue[]): Issue[] {
  const schemas = schemasOf(settings);
  const above = unset.flatMap(({ path }) =>
    path === '' ? [] : parsePath(path).map((_, depth, keys) => keys.slice(0, depth)),
  );
  const hasCheck = ([name, ...keys]: Keys): boolean => {
    const shape = name === undefined ? schemas.whole?.shape : shapeAt(schemas.of(String(name))?.shape, keys);
    return shape?.branches.some(({ steps }) => steps?.after) ?? false;
  };
  return [...new Set(above.filter(hasCheck).map((keys) => printPath(keys)))].map((path) => ({
    message: `the checks of ${path === '' ? 'the whole config' : 'this mapping'}, such as a refine, could not run, because a key in it is not set`,
    path,
    origin: undefined,
  }));
}
