import { childrenOf, type ConfigError, type Keys, type Node, plainProblem, printPath, problem, toValue } from '#core';
import type { Shape } from '#features/schema';

/** Follows the parts of the schema that throw when they are run alone, down to one key. */
export function locateThrow(node: Node | undefined, shape: Shape | undefined, keys: Keys): ConfigError {
  for (const [key, child] of node && shape?.canRunAlone ? childrenOf(node) : []) {
    const inner = shape?.child(key);
    if (inner && !inner.runAlone(toValue(child))) return locateThrow(child, inner, [...keys, key]);
  }
  const message =
    'the schema threw, or is asynchronous; config is read synchronously, and a check must report an issue';
  const path = printPath(keys);
  return node && (keys.length > 1 || node.kind === 'leaf')
    ? problem('INVALID', message, path, node.origin)
    : plainProblem('INVALID', path === '' ? message : `${path}: ${message}`, path);
}
