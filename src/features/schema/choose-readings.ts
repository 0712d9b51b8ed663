import {
  childNode,
  DEFAULT_LIMITS,
  isBlank,
  isEditorHint,
  isList,
  type Keys,
  type Leaf,
  mapChildren,
  mergeNodes,
  NO_LAYER,
  NO_LIMITS,
  type Node,
  patchDirective,
  quietly,
  toNode,
  toValue,
} from '#core';
import { nodeAs, type Target, typeOfNode } from '../../common/from-text.js';
import { isJsonLike, readingOrder } from '../../common/read-as.js';
import { isAccepted, typeOf } from '../../common/shapes.js';
import type { SchemaResult, ValueType } from './description.js';
import { mayBeTypeMismatch } from './issues.js';
import { ifNotSet, otherReadings } from './readings.js';
import { branchTakes, schemaAt, type Shape } from './shape.js';
import { plainZodType } from './zod/describe-zod.js';

/**
 * Converts each text in a tree to the first of its readings that the schema accepts. A reading is one value that a text
 * could mean: `80` may be a number or a string. Returns undefined if the key counts as not set.
 */
export function chooseReadings(node: Node, shape: Shape | undefined, keys: Keys): Node | undefined {
  if (!shape) return node;
  if (node.kind === 'leaf' && node.withUnit && shape.marks.typeName) return { ...node, value: node.withUnit };
  if (node.kind !== 'leaf' && node.text === undefined) return chooseBranch(node, shape, keys).node;
  const readings =
    node.text === undefined ? unquotedReadings(node as Leaf, shape) : externalTextReadings(node, shape, keys);
  if (readings.length === 0) return node;
  if (readings.length === 1 || !shape.canRunAlone) return readings[0];

  const results: (SchemaResult | undefined)[] = [];
  for (const reading of readings) {
    results.push(reading && shape.runAlone(toValue(reading)));
    if (!reading || isAccepted(results.at(-1))) return reading;
  }
  // The error should be about a reading that had the right type.
  return readings[results.findIndex((result) => result?.issues?.some(mayBeTypeMismatch) === false)] ?? readings[0];
}

function unquotedReadings(leaf: Leaf, shape: Shape): (Node | undefined)[] {
  const values = [leaf.value, ...otherReadings(leaf)];
  // A small integer becomes a bigint only for a schema that wants one.
  const fits = (value: unknown): boolean =>
    value === undefined ||
    (typeof value === 'bigint' && value !== leaf.value
      ? shape.types?.has('bigint') !== false
      : shape.takes(typeOf(value)));
  const fitting = values.filter(fits);
  // A preprocess step may take any type. It gets a string first, as it does from a variable.
  const ordered = shape.isPreprocessed
    ? [...(typeof leaf.value === 'string' ? [leaf.value] : []), ...fitting, ...values]
    : fitting;
  return [...new Set(ordered)].map((value) =>
    value === undefined ? value : Object.is(value, leaf.value) ? leaf : { ...leaf, value },
  );
}

function externalTextReadings(node: Node, shape: Shape, keys: Keys): (Node | undefined)[] {
  const { text = '', origin, isSecret, replaced } = node;
  if (text === '') {
    const unset = ifNotSet(node).map((below) => below && chooseReadings(below, shape, keys));
    return shape.takes('string') ? [node, ...unset] : unset;
  }
  const currentType = node.kind === 'leaf' ? typeOf(node.value) : (typeOfNode(node) as ValueType);
  const target: Target = { keys, origin, shape, below: node, limits: NO_LIMITS, isSecret };
  return [...new Set([currentType, ...readingOrder(text, undefined)])].flatMap((type) => {
    const isWanted = type === currentType ? shape.takes(type) : (shape.types?.has(type) ?? true);
    if (!isWanted && !(shape.isPreprocessed && type === 'string')) return [];
    // An item is never split at its commas, or a recursive schema would wrap one word for ever.
    if (type === 'array' && type !== currentType && typeof keys.at(-1) === 'number' && !isJsonLike(text)) return [];
    const reading = type === currentType ? node : quietly(() => nodeAs(type, text, target));
    if (!reading) return [];
    return { ...(reading.kind === 'leaf' ? reading : chooseBranch(reading, shape, keys).node), replaced };
  });
}

/** The branches of a union that a mapping or list could be for, by its kind and its literal keys alone. */
export function possibleBranches(node: Node, shape: Shape): Shape[] {
  if (shape.branches.length === 1) return [shape];
  const types: ValueType[] = node.kind === 'list' ? ['array'] : isPatch(node) ? ['object', 'array'] : ['object'];
  const fitting = shape.branches.filter((branch) => types.some((type) => branchTakes(branch, type)));
  const options = fitting.map((branch) => shape.narrowedTo([branch]));
  const matching = options.length > 1 ? options.filter((option) => !contradicts(node, option)) : options;
  return matching.length > 0 ? matching : options.length > 0 ? options : [shape];
}

function contradicts(node: Node, shape: Shape): boolean {
  return shape.keys.some((key) => {
    const child = childNode(node, key);
    const values = child?.kind === 'leaf' ? shape.child(key)?.values : undefined;
    if (!values) return false;
    return ![(child as Leaf).value, ...otherReadings(child as Leaf)].some(
      (each) => each === undefined || values.includes(each),
    );
  });
}

/**
 * Chooses the readings inside a mapping or list, and the branch of the schema that applies to it. If no branch accepts
 * it, the returned shape has all the possible branches.
 */
export function chooseBranch(node: Node, shape: Shape, keys: Keys): { node: Node; shape: Shape } {
  const options = possibleBranches(node, shape);
  const all =
    options.length === 1 ? (options[0] as Shape) : shape.narrowedTo(options.flatMap(({ branches }) => branches));
  if (options.length === 1 || !shape.canRunAlone) return { node: chooseChildReadings(node, all, keys), shape: all };

  const runAlone = (option: Shape, tree: Node): SchemaResult | undefined =>
    option.branches[0]?.runAlone?.(toValue(tree));
  const tries = options.map((option) => {
    const tree = chooseChildReadings(node, option, keys);
    return { tree, issueCount: runAlone(option, tree)?.issues?.length ?? 0, option };
  });
  // On a tie, prefer a branch that accepts the values as YAML parsed them over one that needs another reading.
  const best = tries.reduce((a, b) =>
    b.issueCount < a.issueCount || (b.issueCount === a.issueCount && b.tree === node && a.tree !== node) ? b : a,
  );
  const applies =
    best.issueCount === 0
      ? options.find((each) => each === best.option || isAccepted(runAlone(each, best.tree)))
      : undefined;
  return { node: best.tree, shape: applies ?? all };
}

function chooseChildReadings(node: Node, shape: Shape, keys: Keys): Node {
  const parent = overDefaultList(node, shape, keys);
  const only = shape.branches.length === 1 ? shape.branches[0] : undefined;
  return mapChildren(parent, (child, key) => {
    if (isEditorHint(child) && !acceptsEditorHint(shape, child)) return undefined;
    const isPlain = only && child.kind === 'leaf' && plainZodType(schemaAt(only, key)) === typeof child.value;
    if (isPlain && child.text !== '') return child;
    // A blank item stays, or the items after it would move.
    return chooseReadings(child, shape.child(key), [...keys, key]) ?? (parent.kind === 'list' ? child : undefined);
  });
}

function acceptsEditorHint(shape: Shape, hint: Node): boolean {
  const hintShape = shape.child('$schema');
  return (
    shape.keys.includes('$schema') ||
    (hintShape !== undefined &&
      (hintShape.canRunAlone ? isAccepted(hintShape.runAlone(toValue(hint))) : hintShape.takes('string')))
  );
}

/** If no lower layer has a list, index keys and `!append` change the schema's default list, or else an empty one. */
export function overDefaultList(node: Node, shape: Shape, keys: Keys): Node {
  const isAppended = node.directive === 'append' && (!node.replaced || isBlank(node.replaced));
  if (!isAppended && !(isPatch(node) && shape.types?.has('array') && !shape.types.has('object'))) return node;
  const preset = shape.preset?.read();
  const list = toNode(isList(preset) ? preset : [], { origin: NO_LAYER, limits: DEFAULT_LIMITS });
  return mergeNodes(list, node, keys);
}

function isPatch(node: Node): boolean {
  return node.kind === 'map' && node.directive === 'patch' && patchDirective(node.entries) !== undefined;
}
