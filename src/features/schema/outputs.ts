// A schema creates a new random default, or a new instance, on every run, but these must survive reloads and overrides.
// So each key's output is stored with its input, and reused as long as that input is unchanged.

import {
  childValue,
  entriesOf,
  groupBy,
  isCollection,
  isList,
  isObject,
  type Key,
  type Mapping,
  mapValues,
  parsePath,
} from '#core';
import { copy } from '../../common/copy.js';
import { flatten } from '../../common/flatten.js';
import { isAccepted } from '../../common/shapes.js';
import { isDeepStrictEqual } from '../../platform/host/values.js';
import type { Branch, SchemaRunner } from './description.js';
import type { Shape } from './shape.js';

/** A schema's input and output for one value. */
export interface Outputs {
  readonly input: unknown;
  readonly output: unknown;
  /** Undefined where the schema does not tell which part of the output came from which part of the input. */
  readonly inside?: Inside;
  /** The defaults that were made for a schema whose parts cannot be run alone, by path. */
  readonly generated?: ReadonlyMap<string, unknown>;
}

/** The keys of a mapping or list: after any preprocess step, and before any transform of the whole. */
interface Inside {
  readonly branch: Branch;
  readonly inputs: unknown;
  readonly outputs: unknown;
  readonly children: ReadonlyMap<string, Outputs>;
}

export type IsSame = (input: unknown, earlier: unknown) => boolean;

/** Pairs a run's input with its output. Each part whose input is unchanged gets its output from the `last` run. */
export function keepOutputs(
  shape: Shape | undefined,
  input: unknown,
  output: unknown,
  last: Outputs | undefined,
  isSame: IsSame,
): Outputs {
  if (last && isSame(input, last.input)) return last;
  if (!shape?.canRunAlone) return { input, output: last ? keepInstances(input, output, last, isSame) : output };
  const effectiveInput = input === undefined && shape.preset?.isInput ? shape.preset.read() : input;
  const branch = isCollection(effectiveInput) ? branchFor(shape, effectiveInput) : undefined;
  if (!branch?.types || branch.isSealed) return { input, output };

  // A transform or refinement of the whole collection must see the reused values, so it is run again on them.
  const { before, own, after } = branch.steps ?? {};
  const inputs = before ? outputOf(before, effectiveInput) : effectiveInput;
  const fresh = own ? outputOf(own, inputs) : output;
  if (!isCollection(inputs) || !isCollection(fresh)) return { input, output };

  const old = last?.inside?.branch === branch ? last.inside : undefined;
  const moves = old && isList(inputs) ? movedItems(inputs, old.inputs, isSame) : undefined;
  const narrowed = shape.narrowedTo([branch]);
  const children = new Map<string, Outputs>();
  const outputs = mapValues(fresh, (childOutput, key) => {
    const child = childValue(inputs, key);
    // A record may rename its keys.
    if ((child === undefined && branch.isRecord) || (!old && !isObject(childOutput) && !isObject(child)))
      return childOutput;
    const earlier = old && childOf(old, moves ? moves[Number(key)] : key);
    const kept = keepOutputs(narrowed.child(key), child, childOutput, earlier, isSame);
    if (kept.inside) children.set(String(key), kept);
    return kept.output;
  });
  const result = after ? outputOf(after, outputs) : outputs;
  return result === undefined
    ? { input, output }
    : { input, output: result, inside: { branch, inputs, outputs, children } };
}

/** The output of one key's own schema, before any transform of its parent. */
export function outputsAt(parent: Outputs | undefined, key: Key): Outputs | undefined {
  return parent?.inside && childOf(parent.inside, key);
}

/** The outputs of a whole config without one section, so that the next run reuses nothing of that section. */
export function withoutSection({ input, output, inside, generated = new Map() }: Outputs, name: string): Outputs {
  const others = (value: unknown): Mapping => Object.fromEntries(entriesOf(value).filter(([key]) => key !== name));
  return {
    input: { ...others(input), [name]: Symbol('cleared') },
    output,
    inside: inside && { ...inside, outputs: others(inside.outputs) },
    generated: new Map([...generated].filter(([path]) => parsePath(path)[0] !== name)),
  };
}

function childOf({ inputs, outputs, children }: Inside, key: Key | undefined): Outputs | undefined {
  const output = key === undefined ? undefined : childValue(outputs, key);
  if (key === undefined || output === undefined) return undefined;
  return children.get(String(key)) ?? { input: childValue(inputs, key), output };
}

function branchFor({ branches }: Shape, value: unknown): Branch | undefined {
  return branches.length === 1 ? branches[0] : branches.find(({ runAlone }) => isAccepted(runAlone?.(copy(value))));
}

/** A step gets a copy, since a function of the user's may change what it is given. */
function outputOf(step: SchemaRunner, value: unknown): unknown {
  const result = step(copy(value));
  return result?.issues ? undefined : result?.value;
}

/** The earlier index of each item: that of an equal item, or else its current index if no other item matched that. */
function movedItems(items: readonly unknown[], earlier: unknown, isSame: IsSame): (number | undefined)[] {
  const old = isList(earlier) ? earlier : [];
  const fingerprintOf = (item: unknown): string =>
    flatten([item])
      .map(([, leaf]) => (isObject(leaf) ? '' : String(leaf)))
      .join();
  const unclaimed = groupBy([...old.keys()].reverse(), (index) => fingerprintOf(old[index]));
  const moves = items.map((item) => {
    const alike = unclaimed.get(fingerprintOf(item)) ?? [];
    return alike.length > 0 && isSame(item, old[alike.at(-1) as number]) ? alike.pop() : undefined;
  });
  const claimed = new Set(moves);
  return moves.map((move, index) => move ?? (claimed.has(index) ? undefined : index));
}

/**
 * For a schema whose parts cannot be run alone. Only class instances are reused, and only where the input is unchanged
 * and the new instance is deeply equal to the old one.
 */
function keepInstances(input: unknown, output: unknown, last: Outputs, isSame: IsSame): unknown {
  if (input === undefined) return output;
  if (!isCollection(output))
    return isObject(output) && isSame(input, last.input) && isDeepStrictEqual(output, last.output)
      ? last.output
      : output;
  return mapValues(output, (child, key) =>
    keepInstances(
      childValue(input, key),
      child,
      { input: childValue(last.input, key), output: childValue(last.output, key) },
      isSame,
    ),
  );
}
