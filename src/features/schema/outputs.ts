// A schema creates a new random default, or a new instance, on every run, but these must survive reloads and overrides.
// So each key's output is stored with its input, and reused as long as that input is unchanged.

import {
  childValue,
  entriesOf,
  isCollection,
  isList,
  isObject,
  type Key,
  type Mapping,
  mapValues,
  parsePath,
} from '#core';
import { copy } from '../../common/copy.js';
import { isAccepted } from '../../common/shapes.js';
import { isDeepStrictEqual } from '../../platform/host/values.js';
import type { Branch } from './description.js';
import { movedItems } from './moved-items.js';
import { runOnCopy } from './run-on-copy.js';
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

/** Stands for the output of a part that lies under a transform, and so cannot be seen in the output of the whole. */
const NOT_RUN = Symbol('not run');

/**
 * Pairs a run's input with its output. Each part whose input is unchanged gets its output from the `last` run. It works
 * from the inside out, so that no function of the user's runs more than once here.
 */
export function keepOutputs(
  shape: Shape | undefined,
  input: unknown,
  output: unknown,
  last: Outputs | undefined,
  isSame: IsSame,
): Outputs {
  if (last && isSame(input, last.input)) return last;
  const asWhole = (): Outputs => ({
    input,
    output: output !== NOT_RUN ? output : shape && runOnCopy((value) => shape.runAlone(value), input, isSame),
  });
  if (!shape?.canRunAlone) return { input, output: last ? keepInstances(input, output, last, isSame) : output };
  const effectiveInput = input === undefined && shape.preset?.isInput ? shape.preset.read() : input;
  const branch = isCollection(effectiveInput) ? branchFor(shape, effectiveInput) : undefined;
  if (!branch?.types || branch.isSealed) return asWhole();

  // A transform or refinement of the whole collection must see the reused values, so it is run again on them.
  const { before, own, after } = branch.steps ?? {};
  const inputs = before ? runOnCopy(before, effectiveInput, isSame) : effectiveInput;
  if (!isCollection(inputs)) return asWhole();
  const narrowed = shape.narrowedTo([branch]);
  // Under a `.catch()`, the keys may have failed, which only a run of them all shows.
  const isFromParts =
    (own !== undefined || output === NOT_RUN) &&
    branch.isSumOfParts &&
    !shape.catches &&
    isList(inputs) === branch.types.includes('array');
  const fresh = isFromParts ? partsToRun(narrowed, inputs) : own ? runOnCopy(own, inputs, isSame) : asWhole().output;
  if (!isCollection(fresh)) return asWhole();

  const old = last?.inside?.branch === branch ? last.inside : undefined;
  const moves = old && isList(inputs) ? movedItems(inputs, old.inputs, isSame) : undefined;
  const children = new Map<string, Outputs>();
  const outputs = mapValues(fresh, (childOutput, key) => {
    const child = childValue(inputs, key);
    // A record may rename its keys.
    const isFinal = (child === undefined && branch.isRecord) || (!old && !isObject(childOutput) && !isObject(child));
    if (isFinal && childOutput !== NOT_RUN) return childOutput;
    const earlier = old && childOf(old, moves ? moves[Number(key)] : key);
    const kept = keepOutputs(narrowed.child(key), child, childOutput, earlier, isSame);
    if (kept.inside) children.set(String(key), kept);
    return kept.output;
  }) as Mapping;
  if (isFromParts)
    for (const key of narrowed.keys) if (outputs[key] === undefined && !Object.hasOwn(inputs, key)) delete outputs[key];
  const result = after ? runOnCopy(after, outputs, isSame) : outputs;
  return result === undefined ? asWhole() : { input, output: result, inside: { branch, inputs, outputs, children } };
}

/** The keys that the output will have, in the order that zod gives them. */
function partsToRun(shape: Shape, inputs: Mapping | readonly unknown[]): unknown {
  if (isList(inputs)) return inputs.map(() => NOT_RUN);
  const others = Object.keys(inputs).filter((key) => key !== '__proto__' && shape.child(key));
  return Object.fromEntries([...shape.keys, ...others].map((key) => [key, NOT_RUN]));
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
