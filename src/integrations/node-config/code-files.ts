import {
  abandonIfPromise,
  attempt,
  childrenOf,
  ConfigError,
  type FileReading,
  isInstance,
  isObject,
  isThenable,
  type Keys,
  type Limits,
  type Node,
  type Origin,
  printPath,
  problem,
  readText,
  toNode,
  withCause,
} from '#core';
import { codeOf } from '../../platform/disk/failure.js';
import { nodeModule } from '../../platform/host/node-modules.js';
import { dirname, join, withSeparator } from '../../platform/host/path.js';
import { processEnv } from '../../platform/host/process.js';
import { mainExportOf } from '../../platform/modules/loader.js';
import { type Run, runModule } from '../../platform/modules/run-module.js';
import { DATA_UTILITIES } from './data-utilities.js';

const INSTEAD = {
  defer: "use a schema's transform, or ${...} in a YAML or JSON file",
  raw: 'an instance passes through without it',
  async: 'config is read synchronously; use a source',
};

/** One run of a code file, with a fingerprint of everything that it depended on. */
interface RecordedRun {
  readonly run: Run;
  readonly fingerprint: string;
}

/**
 * A property on a module in Node's cache that holds its last run by a config. A module without it was loaded by the
 * program itself.
 */
const LAST_RUN = Symbol.for('yamlfold.run');

/** Runs the JavaScript and TypeScript files of one config. */
export class CodeFiles {
  private readonly runs = new Map<string, RecordedRun & { readonly trees: Node[] }>();

  /** A file runs again only if it could give something new. Otherwise each reload would report its functions as changed. */
  treesOf(text: string, { file: { path: file }, settings, opened }: FileReading): Node[] {
    const origin: Origin = { kind: 'file', file };
    if (settings.fs.isEmbedded(file))
      throw problem('READ', 'a code file cannot be embedded; import it, and pass its value as defaults', '', {
        kind: 'file',
        file: settings.fs.nameOf(file),
      });
    const read = (path: string): string => readText(path, settings, [], { kind: 'file', file: path });
    const fingerprintOf = ({ required }: Run): string =>
      JSON.stringify([text, processEnv(), required.map((each) => attempt(() => read(each)))]);
    const previous = this.runs.get(file);
    if (previous && previous.fingerprint === fingerprintOf(previous.run)) return previous.trees;
    try {
      const { cache, resolve: find } = nodeModule().createRequire(file);
      const inCache = (): { [LAST_RUN]?: RecordedRun } => (cache[find(file)] ?? {}) as object;
      const last = inCache()[LAST_RUN] ?? previous;
      const run = last && last.fingerprint === fingerprintOf(last.run) ? last.run : runModule(file, last?.run, read);
      const recorded = (inCache()[LAST_RUN] = { run, fingerprint: fingerprintOf(run) });
      for (const path of run.required) opened.add(path);
      const trees = toTrees(configIn(run.exported, origin), origin, settings.limits);
      this.runs.set(file, { ...recorded, trees });
      return trees;
    } catch (error) {
      throw error instanceof ConfigError ? error : failureOf(error, file);
    }
  }
}

function configIn(exported: unknown, origin: Origin): unknown {
  const config = mainExportOf(exported);
  if (typeof config !== 'function') return config;
  // Since node-config 4, a file may export a function.
  const refuse = (feature: keyof typeof INSTEAD) => (): never => {
    throw refusal(feature, [], origin);
  };
  return (config as (tools: object) => unknown)({ defer: refuse('defer'), raw: refuse('raw'), util: DATA_UTILITIES });
}

function toTrees(config: unknown, origin: Origin, limits: Limits): Node[] {
  if (config === undefined || config === null) return [];
  const data = isInstance(config) && !isThenable(config) ? { ...config } : config;
  const tree = toNode(data, { origin, limits, resets: true, marks: { isLiteral: true } });
  const check = (node: Node, keys: Keys): void => {
    const feature = node.kind === 'leaf' ? featureOf(node.value) : undefined;
    if (feature) throw refusal(feature, keys, origin);
    for (const [key, child] of childrenOf(node)) check(child, [...keys, key]);
  };
  check(tree, []);
  return [tree];
}

function featureOf(value: unknown): keyof typeof INSTEAD | undefined {
  if (abandonIfPromise(value)) return 'async';
  const name = isObject(value) ? value.constructor?.name : undefined;
  return name === 'DeferredConfig' ? 'defer' : name === 'RawConfig' ? 'raw' : undefined;
}

function refusal(feature: keyof typeof INSTEAD, keys: Keys, origin: Origin): ConfigError {
  return problem(
    'READ',
    `yamlfold does not take node-config's ${feature} values; ${INSTEAD[feature]}`,
    printPath(keys),
    origin,
  );
}

/**
 * The thrown error is attached only as `cause`, because its message may quote a value. The name of a missing module is
 * safe to show.
 */
function failureOf(error: unknown, file: string): ConfigError {
  const { name, message = '', stack = '' } = (isObject(error) ? error : {}) as Partial<Error>;
  const code = String(codeOf(error));
  // The innermost call in the file's directory.
  const place = String(stack)
    .split(withSeparator(dirname(file)))
    .slice(1)
    .map((each) => /^([^\n:()]+):(\d+)/.exec(each))
    .find((match) => match && !match[1]?.includes('node_modules'));
  const origin: Origin = place
    ? { kind: 'file', file: join(dirname(file), place[1] as string), line: Number(place[2]) }
    : { kind: 'file', file };
  if (code === 'ERR_REQUIRE_ASYNC_MODULE') return refusal('async', [], origin);
  const [, missing] = /MODULE_NOT_FOUND|PATH_NOT_EXPORTED/.test(code) ? (/'([^'\n]+)'/.exec(message) ?? []) : [];
  const [, feature] =
    /(?:(?:^|\/)config(?:-shim)?|^\.)(?:\/lib)?\/(defer|raw|async)(?:\.js)?$/.exec(missing ?? '') ?? [];
  if (feature && (!missing?.startsWith('.') || code.includes('EXPORTED')))
    return refusal(feature as keyof typeof INSTEAD, [], origin);
  const what = missing
    ? `the file needs ${missing}, which was not found`
    : `the file threw ${/^\w{1,64}$/.test(name ?? '') ? name : 'something'}, which is this error's cause`;
  return withCause(problem('READ', what, '', origin), error);
}
