import { codeOf } from '../disk/failure.js';
import { attempt, ConfigError, type Origin, problem } from '../error.js';
import { readText, type TextOptions } from '../files/text-file.js';
import type { Limits } from '../tree/limits.js';
import { childrenOf, type Node, toNode } from '../tree/node.js';
import { printPath } from '../tree/path.js';
import {
  abandonIfPromise,
  builtInType,
  isInstance,
  isObject,
  isThenable,
  type Keys,
  type Mapping,
} from '../tree/plain.js';
import { DATA_UTILITIES } from './data-utilities.js';
import { builtInName, type Run, runModule } from './run-module.js';

const INSTEAD = {
  defer: "use a schema's transform, or ${...} in a YAML or JSON file",
  raw: 'an instance passes through without it',
  async: 'config is read synchronously; use a source',
};

/** Runs the JavaScript and TypeScript files of one config. */
export class CodeFiles {
  private readonly runs = new Map<
    string,
    { readonly run: Run; readonly fingerprint: string; readonly trees: Node[] }
  >();

  /** A file runs again only if it could give something new. Otherwise each reload would report its functions as changed. */
  treesOf(file: string, text: string, options: TextOptions): Node[] {
    const origin: Origin = { kind: 'file', file };
    if (options.fs.isEmbedded(file))
      throw problem('READ', 'a code file cannot be embedded; import it, and pass its value as defaults', '', {
        kind: 'file',
        file: options.fs.nameOf(file),
      });
    const fingerprintOf = ({ required }: Run): string =>
      JSON.stringify([text, process.env, required.map((each) => attempt(() => readText(each, options, [], origin)))]);
    const last = this.runs.get(file);
    if (last && last.fingerprint === fingerprintOf(last.run)) return last.trees;
    try {
      const run = runModule(file, text, last?.run);
      const trees = toTrees(configIn(run.exported, origin), origin, options.limits);
      this.runs.set(file, { run, fingerprint: fingerprintOf(run), trees });
      return trees;
    } catch (error) {
      throw error instanceof ConfigError ? error : failureOf(error, file);
    }
  }
}

function configIn(exported: unknown, origin: Origin): unknown {
  const { __esModule: isCompiled, default: main } = (isObject(exported) ? exported : {}) as Mapping;
  const isModule = isCompiled || builtInType(exported) === 'Module' || origin.file?.endsWith('.ts');
  const config = isModule && main ? main : exported;
  if (typeof config !== 'function') return config;
  // Since version 4, a file may export a function.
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

/** The message of what was thrown is left out, because it may quote a value. The name of a missing module is safe. */
function failureOf(error: unknown, file: string): ConfigError {
  const { message = '', stack = '' } = (isObject(error) ? error : {}) as Partial<Error>;
  const code = String(codeOf(error));
  const line = Number(
    /^:(\d+)/.exec(
      String(stack)
        .split(file)
        .find((rest) => /^:\d/.test(rest)) ?? '',
    )?.[1],
  );
  const origin: Origin = { kind: 'file', file, ...(line > 0 && { line }) };
  if (code === 'ERR_REQUIRE_ASYNC_MODULE') return refusal('async', [], origin);
  const [, missing] = /MODULE_NOT_FOUND|PATH_NOT_EXPORTED/.test(code) ? (/'([^'\n]+)'/.exec(message) ?? []) : [];
  const [, feature] =
    /(?:(?:^|\/)config(?:-shim)?|^\.)(?:\/lib)?\/(defer|raw|async)(?:\.js)?$/.exec(missing ?? '') ?? [];
  if (feature && (!missing?.startsWith('.') || code.includes('EXPORTED')))
    return refusal(feature as keyof typeof INSTEAD, [], origin);
  const what = missing
    ? `the file needs ${missing}, which was not found`
    : `the file threw ${builtInName(error) ?? 'something'}, whose message is not shown because it may quote a value; run the file to see it`;
  return problem('READ', what, '', origin);
}
