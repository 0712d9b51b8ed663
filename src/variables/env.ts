import { resolve } from 'node:path';
import type { Origin } from '../error.js';
import type { MarkedKey } from '../schema/marked-keys.js';
import { isSecretName } from '../tree/secret-name.js';
import type { Variable } from './variable.js';

export interface EnvEntry {
  readonly text: string;
  readonly origin: Origin;
}

export type Environment = ReadonlyMap<string, EnvEntry>;

/** A variable with a name of its own, and one key that it sets. */
export interface Alias {
  readonly name: string;
  readonly keys: readonly string[];
  readonly as?: Variable['as'];
  /** The names that go before this one, if they are set and not empty. */
  readonly after?: readonly string[];
}

export interface CheckedEnv {
  /** With its final underscore; undefined if only aliases are read. */
  readonly prefix: string | undefined;
  readonly aliases: readonly Alias[];
  readonly files: readonly string[];
  readonly source: Readonly<Record<string, string | undefined>> | undefined;
  /** What the path in a `_FILE` variable is relative to. */
  readonly cwd: string;
}

const FILE_SUFFIX = '_FILE';
/** For a service that is called `app`, Kubernetes puts such a URL in `APP_PORT` and in `APP_PORT_80_TCP`. */
const SERVICE_LINK = /^(?!.*__).+_PORT(?:_\d+_(?:TCP|UDP|SCTP))?=(?:tcp|udp|sctp):\/\/[^/]+:\d+$/;

/** What a variable is looked up by. On Windows, `Path` and `PATH` are one. */
export function variableKey(name: string): string {
  return process.platform === 'win32' ? name.toUpperCase() : name;
}

export function readEnvironment(source: CheckedEnv['source'] = process.env): Environment {
  const variables = new Map<string, EnvEntry>();
  Object.keys(source).forEach((name) => {
    const text = source[name];
    if (text !== undefined && text !== null)
      variables.set(variableKey(name), { text: String(text), origin: { kind: 'env', name } });
  });
  return variables;
}

/** An alias's own name, and the one that names a file. */
export function formsOf(name: string): string[] {
  return [name, name + FILE_SUFFIX].map(variableKey);
}

/** `taken` holds the names of all aliases, since one that ends in `_FILE` is no file form of another. */
export function aliasedVariables(
  environment: Environment,
  aliases: readonly Alias[],
  taken: ReadonlySet<string>,
  cwd: string,
): Variable[] {
  const hasText = (name: string): boolean => formsOf(name).some((form) => environment.get(form)?.text);
  return aliases
    .filter(({ after }) => !after?.some(hasText))
    .flatMap(({ name, keys, as }) =>
      formsOf(name).flatMap((form, isFileForm): Variable[] => {
        const entry = environment.get(form);
        if (!entry || (isFileForm && taken.has(form))) return [];
        const { text, origin } = entry;
        const content = isFileForm ? inFile(text, cwd) : text;
        const isServiceLink = SERVICE_LINK.test(`${form}=${text}`);
        return [{ keys, as, isLoose: false, origin, content, isServiceLink, isSecret: isSecretName(form) && 'byName' }];
      }),
    );
}

export function prefixedVariables(environment: Environment, given: string, cwd: string): Variable[] {
  const prefix = variableKey(given);
  const keysOf = (name: string): string[] => name.slice(prefix.length).split('__');
  const names = [...environment.keys()].filter((name) => name.startsWith(prefix));
  return names.flatMap((name) => {
    const { text, origin } = environment.get(name) as EnvEntry;
    if (SERVICE_LINK.test(`${name}=${text}`)) return [];
    const keys = keysOf(name);
    const literally = {
      keys,
      isLoose: true,
      isBare: keys.length === 1,
      isShared: prefix === '',
      origin,
      content: text,
    };
    const stem = name.slice(0, -FILE_SUFFIX.length);
    const isFileForm = name.endsWith(FILE_SUFFIX) && stem.length > prefix.length && !stem.endsWith('_');
    return isFileForm ? { ...literally, keys: keysOf(stem), content: inFile(text, cwd), literally } : literally;
  });
}

/** An empty `_FILE` variable names no file, so it sets nothing. */
function inFile(path: string, cwd: string): { file: string } {
  return { file: path && resolve(cwd, path) };
}

/** An `env` mark is an alias, or with several names one for each. */
export function aliasesOfMarks(marked: readonly MarkedKey[]): Alias[] {
  return marked
    .filter(({ isRepeated }) => !isRepeated)
    .flatMap(({ keys, names }) => names.map((name, index) => ({ name, keys, after: names.slice(0, index) })));
}
