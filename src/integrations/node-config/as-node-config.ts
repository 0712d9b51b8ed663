import {
  atCaller,
  childNode,
  childValue,
  emptyMap,
  type FileLayer,
  isCollection,
  isList,
  isMapping,
  isObject,
  type Key,
  type Keys,
  type Mapping,
  mergeNodes,
  type Node,
  plainProblem,
  printPath,
  problem,
  quietly,
  readText,
  setKey,
  type Settings,
  type Store,
  storeOf,
  toValue,
  type Untyped,
  warning,
  wholeValue,
  withoutResets,
} from '#core';
import { loadExplain, loadValidate } from '#on-demand';
import { processEnv } from '../../platform/host/process.js';
import type { AnyConfig, Mutable } from '../../types/config.js';
import { cloneInstance, DATA_UTILITIES } from './data-utilities.js';
import { parseString } from './formats.js';
import type { NodeConfigLayout } from './layout.js';

/** One file that a config was read from, as `util.getConfigSources` lists it. */
export interface NodeConfigSource {
  name: string;
  original?: string | undefined;
  parsed: Untyped;
}

/** The members of node-config's `util` that yamlfold has. */
export interface NodeConfigUtil {
  toObject(config?: unknown): Untyped;
  cloneDeep(value: unknown, depth?: number): Untyped;
  extendDeep(target: object, ...sources: unknown[]): Untyped;
  setPath(target: object, path: string | readonly string[], value?: unknown): void;
  getEnv(name: string): string;
  getConfigSources(): NodeConfigSource[];
  /** For JSON and YAML. */
  parseString(content: string, format: string): Untyped;
  /** Merges the config of a module over its defaults, and returns the result. */
  setModuleDefaults(moduleName: string, defaults: object): Untyped;
}

/** The interface of node-config. */
export interface NodeConfig {
  get<T>(setting: string): T;
  has(setting: string): boolean;
  util: NodeConfigUtil;
}

const OTHER_UTILITIES = `attachProtoDeep diffDeep equalsDeep getCmdLineArg getCustomEnvVars getOption getRegExpFlags initParam
  isObject isPromise loadFileConfigs locateMatchingFiles makeHidden makeImmutable makeImmutablePartial parseFile
  resolveDeferredConfigs runStrictnessChecks stripComments stripYamlComments substituteDeep withModuleDefaults`;

/** Loads and validates a config, and returns a plain copy with node-config's interface. The copy is never frozen. */
export function asNodeConfig<Out>(config: AnyConfig<Out>): NodeConfig & Mutable<Out> {
  const store = storeOf(config);
  atCaller(() => loadValidate().validateStore(store));
  const util = createUtil(store, () => root);

  /** `written` are the nodes that the files have here, lowest first. */
  const convert = (value: unknown, keys: Keys, written: readonly Node[]): unknown => {
    if (typeof value === 'bigint') return asNumber(value, keys, store);
    if (!isCollection(value)) return isObject(value) ? cloneInstance(value) : value;
    const inner = (child: unknown, key: Key): unknown =>
      convert(child, [...keys, key], isObject(child) ? written.flatMap((node) => childNode(node, key) ?? []) : []);
    if (isList(value)) return value.map(inner);
    // The keys are in the files' order, and one that a code file has set to undefined is there too.
    const mapping: Mapping = {};
    const add = (key: string, node?: Node): void => {
      const isUndefined = node?.directive === 'reset' && node.origin.line === undefined;
      if (!Object.hasOwn(mapping, key) && (isUndefined || Object.hasOwn(value, key)))
        setKey(mapping, key, inner(childValue(value, key), key));
    };
    for (const node of written) if (node.kind === 'map') node.entries.forEach((child, key) => add(key, child));
    for (const key of Object.keys(value)) add(key);
    return withMembers(mapping, util);
  };
  const root = convert(
    wholeValue(store),
    [],
    store.inventory.whole.layers?.flatMap(({ trees }) => trees) ?? [],
  ) as NodeConfig & Mutable<Out>;
  return root;
}

/**
 * Converts a large bigint to a number, as node-config has it. A small one stays, because a schema or a code file asked
 * for it.
 */
function asNumber(value: bigint, keys: Keys, store: Store): number | bigint {
  const number = Number(value);
  if (Number.isSafeInteger(number)) return value;
  if (number.toLocaleString('en', { useGrouping: false }) !== String(value)) {
    const message = 'this integer loses digits as a number, as it does in node-config; put quotes around it';
    store.settings.onWarning(
      warning({ message, path: printPath(keys), origin: loadExplain().explainKeys(store, keys, true)[0]?.origin }),
    );
  }
  return number;
}

function withMembers(mapping: object, util: NodeConfigUtil): object {
  const members = {
    util,
    has: (path: unknown): boolean => path !== null && path !== undefined && lookUp(mapping, path) !== undefined,
    get(path: unknown): unknown {
      if (path === null || path === undefined)
        throw plainProblem('USAGE', 'Calling config.get with null or undefined argument', '');
      const value = lookUp(mapping, path);
      if (value !== undefined) return value;
      throw plainProblem(
        'KEY_NOT_FOUND',
        `Configuration property "${path as string}" is not defined`,
        `${path as string}`,
      );
    },
  };
  for (const [name, value] of Object.entries(members)) {
    if (!Object.hasOwn(mapping, name))
      Object.defineProperty(mapping, name, { value, writable: true, configurable: true });
  }
  return mapping;
}

/** In node-config, only a dot separates keys, and any property can be read: `hosts.0` and `hosts.length` both work. */
function lookUp(mapping: object, path: unknown): unknown {
  const keys = isList(path) ? path : String(path).split('.');
  return keys.reduce(
    (parent, key) => (isObject(parent) ? (parent as Mapping)[String(key)] : undefined),
    keys.length > 0 ? mapping : undefined,
  );
}

function createUtil(store: Store, root: () => object): NodeConfigUtil {
  const { inventory, settings, catalog } = store.pipeline();
  const layers = [...inventory.parsedFiles().values()].sort((a, b) => catalog.byLocation(a.file, b.file));
  const environment = settings.profiles.join() || processEnv().NODE_ENV || 'development';
  const { parameters = { NODE_ENV: environment, NODE_CONFIG_ENV: environment } } = (settings.layout ??
    {}) as Partial<NodeConfigLayout>;
  const util: NodeConfigUtil = {
    ...DATA_UTILITIES,
    toObject: (config = root()) => JSON.parse(JSON.stringify(config)) as unknown,
    getEnv: (name) => childValue(parameters, name) as string,
    getConfigSources: () => layers.map((layer) => toSource(layer, settings)),
    parseString: (content, format) => parseString(content, format, settings),
    setModuleDefaults(moduleName, defaults) {
      const { cloneDeep, extendDeep, setPath } = DATA_UTILITIES;
      if (!isObject(lookUp(root(), moduleName))) setPath(root(), moduleName, {});
      const moduleConfig = lookUp(root(), moduleName) as object;
      extendDeep(moduleConfig, extendDeep(cloneDeep(defaults) as object, moduleConfig));
      const attach = (value: unknown): void => {
        if (isMapping(value)) Object.values(withMembers(value, util)).forEach(attach);
      };
      attach(lookUp(root(), moduleName.split('.').slice(0, 1)));
      return moduleConfig;
    },
  };
  for (const name of OTHER_UTILITIES.split(/\s+/)) {
    const value = (): never => {
      throw problem('USAGE', `yamlfold does not have node-config's util.${name}`);
    };
    Object.defineProperty(util, name, { value, writable: true, configurable: true });
  }
  return util;
}

function toSource({ file, trees }: FileLayer, settings: Settings): NodeConfigSource {
  const tree = trees.reduce<Node>((lower, upper) => mergeNodes(lower, upper, file.at), emptyMap({ kind: 'file' }));
  const parsed = file.at.reduceRight((inner, key) => ({ [key]: inner }), toValue(withoutResets(tree) ?? tree));
  if (file.text !== undefined)
    return { name: file.path.startsWith('--') ? `${file.path} argument` : `$${file.path}`, parsed };
  const original = quietly(() => readText(file.path, settings, [], { kind: 'file' }));
  return { name: file.path, original, parsed };
}
