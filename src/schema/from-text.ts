import { type Origin, problem } from '../error.js';
import { type Limits, overLimit } from '../tree/limits.js';
import { type Node, toNode } from '../tree/node.js';
import { printPath } from '../tree/path.js';
import { isList, isObject, type Keys } from '../tree/plain.js';
import { isJsonLike, readAs } from './read-as.js';
import { type Shape, typeOf, type ValueType } from './shape.js';

/** Where text from outside is going. */
export interface Target {
  readonly keys: Keys;
  readonly origin: Origin;
  readonly shape: Shape | undefined;
  /** The value that the text replaces. */
  readonly below: Node | undefined;
  readonly limits: Limits;
  readonly isSecret?: boolean;
  /** Whether text that cannot take the type of `below` may stay a string. */
  readonly isLenient?: boolean;
}

const EXPECTED: Record<ValueType, string> = {
  string: 'a string',
  number: 'a number',
  boolean: 'a boolean (true, false, yes, no, on, off, 1 or 0)',
  null: 'null',
  object: 'a mapping, as JSON',
  array: 'a list, as JSON or separated by commas',
};

/** Gives text the type that the schema wants, else that of the value below, else none. Undefined is "not set". */
export function fromText(text: string, target: Target): Node | undefined {
  const { keys, origin, limits, isSecret } = target;
  const types = wantedTypes(target);
  if (text === '' && types[0] !== 'string') return undefined;
  for (const type of types) {
    const value = readAs(type, text);
    if (value === undefined) continue;
    if (isList(value) && !isJsonLike(text)) return listOf(value as string[], target);
    return toNode(value, { origin, limits, keys, marks: isObject(value) ? { isSecret } : { isSecret, text } });
  }
  if (target.isLenient && !target.shape?.types) return { kind: 'leaf', value: text, text, origin, isSecret };
  throw problem('INVALID', `expected ${types.map((type) => EXPECTED[type]).join(', or ')}`, printPath(keys), origin);
}

/** In the order in which they are tried. */
export function wantedTypes({ keys, shape, below }: Pick<Target, 'keys' | 'shape' | 'below'>): ValueType[] {
  const had = below && typeOfNode(below);
  const allowed = shape?.types;
  if (allowed)
    return [...new Set([had ?? 'string', ...(Object.keys(EXPECTED) as ValueType[])])].filter((type) =>
      allowed.has(type),
    );
  return [had ?? (keys.length === 1 ? 'object' : 'string')];
}

function typeOfNode(node: Node): ValueType | undefined {
  if (node.kind !== 'leaf') return node.kind === 'map' ? 'object' : 'array';
  const type = typeOf(node.value);
  return type === 'string' || type === 'number' || type === 'boolean' ? type : undefined;
}

function listOf(texts: readonly string[], target: Target): Node {
  const { keys, origin, shape, below, limits } = target;
  if (texts.length > limits.values) throw overLimit(limits, 'values', keys, origin);
  const items = texts.map((text, index) => {
    const model = below?.kind === 'list' ? (below.items[index] ?? below.items.at(-1)) : undefined;
    const item = { ...target, keys: [...keys, index], shape: shape?.child(index), below: model };
    // A list of lists needs JSON, or a recursive schema would wrap one word for ever.
    if (wantedTypes(item)[0] !== 'array') return fromText(text, item) as Node;
    throw problem('INVALID', 'expected a list of lists, as JSON', printPath(keys), origin);
  });
  return { kind: 'list', items, origin };
}
