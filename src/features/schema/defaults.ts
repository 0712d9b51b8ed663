import {
  builtInType,
  childNode,
  childValue,
  DEFAULT_LIMITS,
  isObject,
  type Key,
  type Keys,
  mapChildren,
  NO_LAYER,
  type Node,
  toNode,
  toValue,
} from '#core';
import { flatten } from '../../common/flatten.js';
import { isDeepStrictEqual } from '../../platform/host/values.js';
import { chooseBranch } from './choose-readings.js';
import { BASE_UNITS } from './marks.js';
import type { Shape } from './shape.js';

/** How many times a default's function is called, to see whether it always returns the same value. */
const TRIES = 8;
const MINUTE_MS = 60_000;

/**
 * Takes a node whose readings have been chosen, and returns it as the program will read it, except for transforms: with
 * the defaults of the branch that applies, and without the keys that the schema drops. `onChanging` is called for a
 * default that is different each time.
 */
export function withDefaults(
  original: Node | undefined,
  shape: Shape | undefined,
  keys: Keys,
  onChanging: (keys: Keys) => void,
): Node | undefined {
  if (!shape) return original;
  if (shape.catches) {
    const result = shape.runAlone(original && toValue(original));
    const isCaught = result && !result.issues && !(original && isDeepStrictEqual(result.value, toValue(original)));
    if (isCaught) return defaultNode(result.value);
  }
  const node = original ?? presetNode(shape, keys, onChanging);
  if (!node || node.kind === 'leaf' || (!original && !shape.preset?.isInput)) return node;

  const branch = chooseBranch(node, shape, keys).shape;
  const fill = (child: Node | undefined, key: Key): Node | undefined =>
    branch.canRunAlone && !branch.isPreprocessed && node.kind === 'map' && branch.lacks(key)
      ? undefined
      : withDefaults(child, branch.child(key), [...keys, key], onChanging);
  const filled = mapChildren(node, fill);
  if (filled.kind !== 'map' || branch.branches.length > 1) return filled;
  const entries = new Map(filled.entries);
  for (const key of branch.keys) {
    const child = entries.get(key) ?? fill(undefined, key);
    if (child) entries.set(key, child);
  }
  return { ...filled, entries };
}

export function presetNode(shape: Shape, keys: Keys, onChanging: (keys: Keys) => void): Node | undefined {
  const { preset } = shape;
  if (!preset) return undefined;
  const value = preset.read();
  const isSame = (): boolean => isDeepStrictEqual(preset.read(), value);
  if (flatten([value]).some(([, leaf]) => isNow(leaf)) || !Array.from({ length: TRIES }).every(isSame))
    onChanging(keys);
  const node = defaultNode(value);
  return node && !preset.isInput ? withUnits(node, shape) : node;
}

/**
 * A default that skips the schema is already in the output unit, such as milliseconds. That unit is recorded, because
 * as an input the bare number would be read in the key's own unit, which may differ.
 */
function withUnits(node: Node, shape: Shape | undefined): Node {
  if (node.kind !== 'leaf') return shape ? mapChildren(node, (child, key) => withUnits(child, shape.child(key))) : node;
  const unit = typeof node.value === 'number' && childValue(BASE_UNITS, shape?.marks.typeName ?? '');
  return unit ? { ...node, withUnit: `${node.value}${unit as string}` } : node;
}

/**
 * The default that a key would have if no layer set it, which may be part of the default of a mapping above it. `tree`
 * and `root` are the node and the shape at the first `start` keys of the path.
 */
export function defaultAt(tree: Node | undefined, root: Shape | undefined, keys: Keys, start: number): unknown {
  let [node, shape] = [tree, root];
  let value = shape?.preset?.read();
  for (const [depth, key] of [...keys.entries()].slice(start)) {
    if (node && shape && node.kind !== 'leaf' && shape.branches.length > 1)
      shape = chooseBranch(node, shape, keys.slice(0, depth)).shape;
    [node, shape] = [childNode(node, key), shape?.child(key)];
    const keyDefault = shape?.preset?.read();
    value = keyDefault === undefined ? childValue(value, key) : keyDefault;
  }
  return value;
}

export function defaultNode(value: unknown): Node | undefined {
  return value === undefined ? undefined : toNode(value, { origin: NO_LAYER, limits: DEFAULT_LIMITS });
}

/**
 * Detects a default that is the current time. Calls in quick succession return the same time, so comparing them would
 * not show that it changes.
 */
function isNow(value: unknown): boolean {
  const time =
    typeof value === 'string' && /^\d{4}-\d\d-\d\dT/.test(value)
      ? Date.parse(value)
      : isObject(value) && builtInType(value) !== 'Date'
        ? NaN
        : Number(value);
  return [time, time * 1000].some((each) => Math.abs(each - Date.now()) < MINUTE_MS);
}
