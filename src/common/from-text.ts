import {
  isList,
  type Keys,
  type Limits,
  type Node,
  type Origin,
  overLimit,
  printPath,
  problem,
  type SecretMark,
  type Settings,
  toNode,
} from '#core';
import type { Shape, ValueType } from '#features/schema';
import { interpolates } from '../features/references/options.js';
import { schemasOf } from '../features/schema/options.js';
import { CIPHERTEXT, NOT_DECRYPTED } from '../formats/text/yaml-text.js';
import { isJsonLike, PLAIN_ORDER, readAs, readingOrder, readJson } from './read-as.js';
import { isAccepted, typeOf } from './shapes.js';
import { belowTemplates } from './template.js';

/** The place in the config that an external text, such as an environment variable, sets. */
export interface Target {
  readonly keys: Keys;
  readonly origin: Origin;
  readonly shape: Shape | undefined;
  /** The value that the text replaces. */
  readonly below: Node | undefined;
  readonly limits: Limits;
  readonly isSecret?: SecretMark;
  /** Whether text that cannot take the type of `below` may stay a string. */
  readonly isLenient?: boolean;
}

const EXPECTED: Record<ValueType, string> = {
  string: 'a string',
  number: 'a number',
  bigint: 'an integer',
  boolean: 'a boolean (true, false, yes, no, on, off, 1 or 0)',
  null: 'null',
  object: 'a mapping, as JSON',
  array: 'a list, as JSON or separated by commas',
};

/**
 * Converts text to a type that the schema accepts, or else to the type of the value that it replaces, or else leaves it
 * a string. Undefined means "not set". If the schema accepts several types, this is only the first guess: the schema
 * decides later, when all layers are merged.
 */
export function fromText(text: string, target: Target): Node | undefined {
  const { keys, origin, shape, isSecret } = target;
  if (text.startsWith(`${CIPHERTEXT},data:`)) throw problem('READ', NOT_DECRYPTED, printPath(keys), origin);
  const wanted = wantedTypes(target);
  if (text === '' && (wanted[0] !== 'string' || (shape?.canRunAlone && !isAccepted(shape.runAlone('')))))
    return undefined;
  const isPreprocessed = shape?.isPreprocessed;
  for (const type of readingOrder(text, wanted[0], isPreprocessed)) {
    const node =
      wanted.includes(type) || (isPreprocessed && type === 'string') ? nodeAs(type, text, target) : undefined;
    if (node) return node;
  }
  const isLenient = target.isLenient || shape?.branches.some(({ takesText }) => takesText);
  if ((isLenient && !shape?.types) || shape?.catches) return { kind: 'leaf', value: text, text, origin, isSecret };
  throw problem('INVALID', `expected ${wanted.map((type) => EXPECTED[type]).join(', or ')}`, printPath(keys), origin);
}

/** `fromText` for the text of an environment variable or a secret file. */
export function fromOutsideText(text: string, target: Omit<Target, 'limits'>, settings: Settings): Node | undefined {
  const { keys } = target;
  const below = interpolates(settings) ? belowTemplates(target.below) : target.below;
  const isLenient = schemasOf(settings).of(String(keys[0]))?.isOpaque && (keys.length > 1 || below?.kind !== 'map');
  return fromText(text, { ...target, below, limits: settings.limits, isLenient });
}

/** For text whose type is fixed by the `as` of an alias. The node keeps no `text`, so no schema converts it again. */
export function fromTextAs(
  as: 'json' | 'string',
  text: string,
  target: Omit<Target, 'shape' | 'below'>,
): Node | undefined {
  const { keys, origin, limits, isSecret } = target;
  if (as === 'json' && text === '') return undefined;
  const value = as === 'json' ? readJson(text) : text;
  if (value === undefined) throw problem('INVALID', 'expected JSON', printPath(keys), origin);
  return toNode(value, { origin, limits, keys, marks: { isSecret } });
}

/** Undefined if the text cannot be read as this type. */
export function nodeAs(type: ValueType, text: string, target: Target): Node | undefined {
  const { keys, origin, limits, isSecret } = target;
  const value = readAs(type, text);
  if (value === undefined) return undefined;
  const isSplit = isList(value) && !isJsonLike(text);
  return {
    ...(isSplit ? listOf(value as string[], target) : toNode(value, { origin, limits, keys, marks: { isSecret } })),
    text,
    isSecret,
  };
}

/** The types that text may take at a place, the most likely first. */
export function wantedTypes({ shape, below }: Pick<Target, 'shape' | 'below'>): ValueType[] {
  const allowed = shape?.types;
  let currentType = below && typeOfNode(below);
  if (!allowed) return [currentType ?? 'string'];
  if (!currentType && allowed.size > 1 && shape.preset) currentType = typeOf(shape.preset.read());
  // A default of null says nothing about the type, and must not turn the text `null` into null.
  const types = new Set([currentType === 'null' ? undefined : currentType, ...PLAIN_ORDER]);
  return [...types].filter((type): type is ValueType => allowed.has(type as ValueType));
}

export function typeOfNode(node: Node): ValueType | undefined {
  if (node.kind !== 'leaf') return node.kind === 'map' ? 'object' : 'array';
  const type = typeof node.value === 'bigint' ? 'number' : typeOf(node.value);
  return type === 'string' || type === 'number' || type === 'boolean' ? type : undefined;
}

function listOf(texts: readonly string[], target: Target): Node {
  const { keys, origin, shape, below, limits } = target;
  if (texts.length > limits.values) throw overLimit(limits, 'values', keys, origin);
  const items = texts.map((text, index) => {
    const itemBelow = below?.kind === 'list' ? (below.items[index] ?? below.items.at(-1)) : undefined;
    const item = { ...target, keys: [...keys, index], shape: shape?.child(index), below: itemBelow };
    // A list of lists needs JSON, or a recursive schema would wrap one word for ever.
    if (wantedTypes(item)[0] !== 'array') return fromText(text, item) as Node;
    throw problem('INVALID', 'expected a list of lists, as JSON', printPath(keys), origin);
  });
  return { kind: 'list', items, origin };
}
