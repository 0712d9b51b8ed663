import {
  childNode,
  deepestNode,
  isBlank,
  isCollection,
  isList,
  isMapping,
  type Key,
  type Keys,
  type LoadedUnit,
  NO_LAYER,
  type Node,
  type Origin,
  printPath,
  toValue,
  valueAt,
} from '#core';
import { defaultAt } from '#features/schema';
import { isReplacedBeforeCheck, MADE_BY_SCHEMA } from '#features/schema/reports';
import { redact, REDACTED, type Secrecy } from '#features/secrets';
import { copy } from '../../common/copy.js';
import { shapeAt } from '../../common/shapes.js';
import { schemaOfUnit } from '../../features/schema/options.js';
import { isDeepStrictEqual } from '../../platform/host/values.js';

/** One value, where it came from, and the values that it overrides. */
export interface Explanation {
  readonly path: string;
  readonly value: unknown;
  readonly origin: Origin;
  /** The values that this one overrides, highest layer first. */
  readonly shadowed: readonly { readonly value: unknown; readonly origin: Origin }[];
}

/** Explains the leaf at `keys`, which start at the top of the config. */
export function explainLeaf(unit: LoadedUnit, secrecy: Secrecy, keys: Keys, reveal: boolean): Explanation {
  const { at, tree } = unit;
  const schema = schemaOfUnit(unit);
  const inner = keys.slice(at.length);
  const value = valueAt(unit.value, inner);
  const preset = defaultAt(tree, schema?.shape, keys, at.length);
  const { node: holder, depth } = deepestNode(tree, inner);
  // Where the tree has no such key, the schema filled it in, or made it from the nearest node above.
  const isSet = holder && (holder.kind === 'leaf' ? value === null || !isBlank(holder) : depth === inner.length);
  const isReplaced = isReplacedBeforeCheck(tree, schema?.shape, inner);
  const winner = isSet && !isReplaced ? holder : undefined;

  // A preprocess step may have brought the value here from another key, in which case the default does not count.
  const mayBeMoved = inner.some((_, depth) => shapeAt(schema?.shape, inner.slice(0, depth))?.isPreprocessed);
  const isMadeBySchema =
    preset === undefined
      ? schema && (!isCollection(value) || (schema.shape && !shapeAt(schema.shape, inner)))
      : mayBeMoved && !isDeepStrictEqual(preset, value);

  const isSecret = secrecy.isSecret(keys, winner, value);
  const show = (each: unknown, node: Node | undefined): unknown => {
    if (reveal) return each;
    return isSecret && each !== null && !isList(each) && !isMapping(each)
      ? REDACTED
      : redact(each, keys, node, secrecy);
  };
  const losers = history(tree, inner).filter(
    (node) => (isReplaced || node !== holder) && node.directive !== 'reset' && !(node.kind === 'leaf' && node.failure),
  );
  const shadowed = losers.map((node) => ({ value: show(toValue(node), node), origin: { ...node.origin } }));
  if (winner && preset !== undefined) shadowed.push({ value: show(copy(preset), undefined), origin: { ...NO_LAYER } });
  return {
    path: printPath(keys),
    value: show(value, winner),
    origin: { ...(winner?.origin ?? (isMadeBySchema || isReplaced ? MADE_BY_SCHEMA : NO_LAYER)) },
    shadowed,
  };
}

/** Every node that any layer had at `keys`, including those inside a mapping or list that was replaced as a whole. */
function history(top: Node | undefined, keys: Keys, found: Node[] = []): Node[] {
  for (let node = top; node; node = node.replaced) {
    if (keys.length === 0) found.push(node);
    else history(childNode(node, keys[0] as Key), keys.slice(1), found);
  }
  return found;
}
