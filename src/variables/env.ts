import { resolve } from 'node:path';
import type { Origin } from '../error.js';
import { isSecretName } from '../tree/secret-name.js';
import type { Variable, VariableLayer } from './variable.js';

export interface EnvEntry {
  readonly text: string;
  readonly origin: Origin;
}

export type Environment = ReadonlyMap<string, EnvEntry>;

export interface Alias {
  readonly to: readonly (readonly string[])[];
  readonly as: Variable['as'];
}

export interface CheckedEnv {
  /** With its final underscore; undefined if only aliases are read. */
  readonly prefix: string | undefined;
  readonly aliases: ReadonlyMap<string, Alias>;
  readonly files: readonly string[];
  readonly source: Readonly<Record<string, string | undefined>> | undefined;
  /** What the path in a `_FILE` variable is relative to. */
  readonly cwd: string;
}

const FILE_SUFFIX = '_FILE';
/** Kubernetes puts this in `APP_PORT` for a service that is called `app`. */
const SERVICE_LINK = /^(?:tcp|udp|sctp):\/\/[^/]+:\d+$/;

/** What a variable is looked up by. On Windows, `Path` and `PATH` are one. */
export function variableKey(name: string): string {
  return process.platform === 'win32' ? name.toUpperCase() : name;
}

export function readEnvironment(source: CheckedEnv['source'] = process.env): Environment {
  const variables = new Map<string, EnvEntry>();
  for (const [name, text] of Object.entries(source)) {
    if (text !== undefined && text !== null)
      variables.set(variableKey(name), { text: String(text), origin: { kind: 'env', name } });
  }
  return variables;
}

/** Two layers: the aliases, and above them the variables with the prefix, which were set for this program alone. */
export function variableLayers(variables: Environment, env: CheckedEnv): VariableLayer[] {
  const prefix = env.prefix && variableKey(env.prefix);
  const aliases = new Map([...env.aliases].map(([name, alias]) => [variableKey(name), alias]));
  const aliased: Variable[] = [];
  const prefixed: Variable[] = [];
  for (const [name, { text, origin }] of variables) {
    const stem = name.endsWith(FILE_SUFFIX) ? name.slice(0, -FILE_SUFFIX.length) : undefined;
    // An empty `_FILE` variable names no file, so it sets nothing.
    const inFile = { file: text && resolve(env.cwd, text) };

    const alias = aliases.get(name) ?? aliases.get(stem ?? name);
    if (alias) {
      const content = aliases.has(name) ? text : inFile;
      for (const keys of alias.to)
        aliased.push({ keys, as: alias.as, isLoose: false, origin, content, isSecret: isSecretName(name) && 'byName' });
    }

    if (prefix === undefined || !name.startsWith(prefix)) continue;
    const isBare = !name.includes('__', prefix.length);
    if (isBare && SERVICE_LINK.test(text)) continue;
    const keysOf = (whole: string): string[] => whole.slice(prefix.length).split('__');
    const literally: Variable = { keys: keysOf(name), isLoose: true, isBare, origin, content: text };
    const isFileForm = stem !== undefined && !stem.endsWith('_');
    prefixed.push(isFileForm ? { ...literally, keys: keysOf(stem), content: inFile, literally } : literally);
  }
  return [aliased, prefixed];
}
