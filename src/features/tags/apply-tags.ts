import {
  abandonIfPromise,
  type ConfigError,
  type Feature,
  isInstance,
  type Keys,
  leavesOf,
  type Limits,
  mapChildren,
  type Node,
  printPath,
  problem,
  throwIfFailed,
  toNode,
  toValue,
} from '#core';
import { flatten } from '../../common/flatten.js';
import { isSecretPath } from '../../common/secret-name.js';
import { tagsOf } from '../../formats/options.js';
import type { Tag, Tags } from '../../formats/text/tag.js';

/** Runs the functions of the option `yaml.tags`. */
export const tagsFeature: Feature = {
  prepare: tagsOf,
  file: (trees, { file, settings }) => trees.map((tree) => applyTags(tree, file.at, tagsOf(settings), settings.limits)),
};

/** Replaces each tagged node of a file with its function's result. For an anchor with aliases, it is called once. */
function applyTags(root: Node, at: Keys, tags: Tags, limits: Limits): Node {
  const done = new Map<Node, Node>();
  const apply = (node: Node, keys: Keys): Node => {
    let result = done.get(node);
    if (!result) {
      const inner = mapChildren(node, (child, key) => apply(child, [...keys, key]));
      result =
        node.tag === undefined
          ? inner
          : { ...runTagFunction(inner, node.tag, tags.get(node.tag) as Tag, keys, limits), written: node };
      done.set(node, result);
    }
    return result;
  };
  return apply(root, at);
}

function runTagFunction(node: Node, name: string, tag: Tag, keys: Keys, limits: Limits): Node {
  const { origin } = node;
  leavesOf(node).forEach(throwIfFailed);
  const failure = (what: string): ConfigError =>
    problem('INVALID', `the function of ${name} ${what}`, printPath(keys), origin);
  let result: unknown;
  try {
    result = tag.load(toValue(node));
  } catch {
    throw failure('threw an error, which is not shown because it may quote the value');
  }
  if (result === undefined) throw failure('returned undefined');
  if (abandonIfPromise(result)) throw failure('returned a promise; config is read synchronously');
  // A second copy, because the function may have changed the one that it was given.
  const input = toValue(node);
  // An instance cannot be redacted in part, and its class may keep a password under any name.
  const isSecret = isInstance(result) && flatten(input).some(([inner]) => isSecretPath(inner));
  return toNode(result, { origin, limits, keys, marks: { recipe: { tag: name, input }, isSecret } });
}
