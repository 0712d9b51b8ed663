import {
  attempt,
  childNode,
  childrenOf,
  ConfigError,
  isMapping,
  type Keys,
  type Leaf,
  type Limits,
  type MapNode,
  type Node,
  type Origin,
  printPath,
  problem,
  type Settings,
  strongestMark,
  toNode,
} from '#core';
import { loadDotenv, loadVariables } from '#on-demand';
import { type CheckedEnv, type EnvEntry, type Environment, textOf, variableKey } from '../../common/environment.js';
import { readAs, readJson } from '../../common/read-as.js';
import { isSecretName } from '../../common/secret-name.js';
import { processEnv } from '../../platform/host/process.js';
import { FORMATS, parseString } from './formats.js';

type LookUp = (name: string) => EnvEntry | undefined;

/** Finds a variable in the environment, or else in the dotenv files. To node-config, an empty one is not set. */
export function variablesFor(env: CheckedEnv, settings: Settings): LookUp {
  let files: Environment[] | undefined;
  return (name) => {
    const text =
      !env.source && env.exports && loadVariables().isExportedFrom(env.files, name)
        ? undefined
        : textOf((env.source ?? processEnv())[name]);
    if (text || env.files.length === 0) return text ? { text, origin: { kind: 'env', name } } : undefined;
    files ??= loadDotenv().readDotenvFiles(env, settings);
    return files.map((variables) => variables.get(variableKey(name))).findLast((entry) => entry?.text);
  };
}

/** The layer of `NODE_CONFIG`. Malformed JSON throws here, while node-config only prints a message and ignores it. */
export function jsonOverrides(text: string, origin: Origin, limits: Limits): Node {
  const value = readJson(text);
  if (!isMapping(value)) throw problem('SYNTAX', 'expected a JSON object', '', origin);
  return toNode(value, { origin, limits });
}

/** The layer that a tree of `custom-environment-variables` gives. Undefined if none of its variables is set. */
export function substitute(node: Node, lookUp: LookUp, settings: Settings, keys: Keys = []): Node | undefined {
  const variable = variableAt(node, keys);
  if (!variable) {
    // Few of the variables are set, so a new mapping is faster than a copy from which the others are removed.
    let result: { kind: 'map'; entries: Map<string, Node>; origin: Origin } | undefined;
    (node as MapNode).entries.forEach((child, key) => {
      const value = substitute(child, lookUp, settings, keys.concat(key));
      if (value) (result ??= { kind: 'map', entries: new Map(), origin: value.origin }).entries.set(key, value);
    });
    return result;
  }
  const { name, format } = variable;
  const entry = lookUp(name);
  if (!entry) return undefined;
  const { text, origin, failure } = entry;
  if (failure) throw failure;
  const isSecret = strongestMark([entry.isSecret, isSecretName(name) && 'byName']);
  // With no format it is a string, unless a schema wants the text read in another way.
  if (!format) return { kind: 'leaf', value: text, text, origin, isSecret };
  const value = readFormat(text, format, origin, keys, settings);
  return value === null ? undefined : toNode(value, { origin, limits: settings.limits, keys, marks: { isSecret } });
}

/** Each variable that such a tree names, with the key that it sets. */
export function mappedVariables(node: Node, keys: Keys): [string, Keys][] {
  const variable = variableAt(node, keys);
  return variable
    ? [[variable.name, keys]]
    : [...childrenOf(node)].flatMap(([key, child]) => mappedVariables(child, [...keys, key]));
}

/** The environment variable that a node names. Undefined for a mapping that only holds more keys. */
function variableAt(node: Node, keys: Keys): { name: string; format?: Leaf } | undefined {
  if (isText(node)) return { name: node.value as string };
  if ((node as Node).kind !== 'map')
    throw problem('INVALID', 'expected the name of a variable, or a mapping', printPath(keys), (node as Node).origin);
  const name = childNode(node, '__name');
  const format = name && childNode(node, '__format');
  return isText(name) && isText(format) ? { name: name.value as string, format } : undefined;
}

function isText(node: Node | undefined): node is Leaf {
  return node?.kind === 'leaf' && typeof node.value === 'string';
}

function readFormat(
  text: string,
  { value: format, origin: written }: Leaf,
  origin: Origin,
  keys: Keys,
  settings: Settings,
): unknown {
  const malformed = (): ConfigError =>
    problem('INVALID', `the text does not fit __format: ${String(format)}`, printPath(keys), origin);
  if (format === 'boolean') return text === 'true';
  if (format === 'number') {
    const number = readAs('number', text) ?? Number(text);
    if (Number.isNaN(number)) throw malformed();
    return number;
  }
  if (!FORMATS.test(String(format)))
    throw problem(
      'INVALID',
      '__format must be json, yaml, number or boolean',
      printPath([...keys, '__format']),
      written,
    );

  const value = attempt(() => parseString(text, String(format), settings) ?? null);
  if (!(value instanceof ConfigError)) return value;
  throw value.code === 'LIMIT' ? problem('LIMIT', 'the text exceeds a limit', printPath(keys), origin) : malformed();
}
