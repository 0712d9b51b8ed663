import {
  builtInType,
  type ConfigError,
  isCollection,
  isInstance,
  type Mapping,
  type Origin,
  quietly,
  type SecretMark,
} from '#core';
import type { MarkedKey } from '#features/schema';
import type { Variable } from '#features/variables';
import { isWindows, processEnv } from '../platform/host/process.js';
import { flatten } from './flatten.js';

/** The value of one environment variable, and where it came from. */
export interface EnvEntry {
  readonly text: string;
  readonly origin: Origin;
  /** Set if the value is a mapping or list and not a string. `text` is then its JSON. */
  readonly data?: unknown;
  /** Whether it is secret because of its source, or because a secret was expanded into it. */
  readonly isSecret?: SecretMark | undefined;
  /** For a file in `secretsDir`: its path. It is read only when a key needs it, and `text` is empty. */
  readonly file?: string;
  /** For a line of a dotenv file: the last line above it that has the same name. */
  readonly earlier?: EnvEntry | undefined;
  /** Whether a dotenv file has it in single quotes. */
  readonly isLiteral?: boolean;
  /** The variables that were expanded into it, or why that failed. */
  readonly madeOf?: readonly EnvEntry[];
  readonly failure?: ConfigError;
}

export type Environment = ReadonlyMap<string, EnvEntry>;

/** An environment variable whose name the user chose, and one key that it sets. */
export interface Alias {
  readonly name: string;
  readonly keys: readonly string[];
  readonly as?: Variable['as'];
  /**
   * Set if the schema declares the alias. It has all names for the key, of which the first that has text wins, and the
   * union branches that the key is in.
   */
  readonly mark?: MarkedKey;
}

export interface CheckedEnv {
  /** With its final underscore; undefined if only aliases are read. */
  readonly prefix: string | undefined;
  readonly separator: '_' | '__';
  /** These two are undefined if the option was not given, which is worth a warning in some cases. */
  readonly empty: 'string' | 'unset' | undefined;
  readonly expand: boolean | undefined;
  readonly exports: boolean;
  readonly aliases: readonly Alias[];
  readonly files: readonly string[];
  readonly source: Readonly<Mapping> | undefined;
  /** What the path in a `_FILE` variable is relative to. */
  readonly cwd: string;
}

/** The key under which an environment variable is looked up. On Windows, `Path` and `PATH` are the same variable. */
export function variableKey(name: string): string {
  return isWindows() ? name.toUpperCase() : name;
}

export function readEnvironment(
  source: Readonly<Mapping> = processEnv(),
  store?: { name: string; secret?: boolean },
): Environment {
  const variables = new Map<string, EnvEntry>();
  // For `process.env`, `Object.keys` asks the system about each name once more.
  (source === processEnv() ? Object.getOwnPropertyNames(source) : Object.keys(source)).forEach((name) => {
    const value = source[name];
    const text = typeof value === 'string' ? value : textOf(value);
    if (text === undefined) return;
    const origin: Origin = store ? { kind: 'source', name: store.name, variable: name } : { kind: 'env', name };
    variables.set(variableKey(name), {
      text,
      origin,
      data: isCollection(value) ? value : undefined,
      isSecret: store?.secret,
    });
  });
  return variables;
}

/**
 * A value as the text of an environment variable. Undefined if it is not a scalar, a URL or plain data, such as a
 * Worker's binding.
 */
export function textOf(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  if (typeof value === 'number' || typeof value === 'boolean' || typeof value === 'bigint') return String(value);
  if (builtInType(value) === 'URL') return (value as URL).href;
  if (!isCollection(value)) return undefined;
  const isData = quietly(() => flatten(value).every(([, leaf]) => typeof leaf !== 'function' && !isInstance(leaf)));
  return isData
    ? JSON.stringify(value, (_, each: unknown) => (typeof each === 'bigint' ? String(each) : each))
    : undefined;
}

export function hasValue(entry: EnvEntry | undefined): boolean {
  return entry !== undefined && (entry.text !== '' || entry.file !== undefined);
}

/** Whether it is the URL that Kubernetes puts in `APP_PORT` and in `APP_PORT_80_TCP` for a service called `app`. */
export function isServiceLink(name: string, text: string): boolean {
  return /^(?:tcp|udp|sctp):\/\/[^/]+:\d+$/.test(text) && /^(?!.*__).+_PORT(?:_\d+_(?:TCP|UDP|SCTP))?$/.test(name);
}

/** The service, if the name has the form of one of the other variables that Kubernetes sets for each service. */
export function serviceOf(name: string): string | undefined {
  return /^(.+)(?:_SERVICE_(?:HOST|PORT(?:_\w+)?)|_PORT_\d+_(?:TCP|UDP|SCTP)(?:_[A-Z]+)?)$/.exec(name)?.[1];
}

/**
 * A user may choose a name such as `APP_AUTH_SERVICE_HOST` too, but only Kubernetes sets the service's URL beside it.
 * With no prefix, the process's variables are everyone's, and the form of the name is enough.
 */
export function isOfKubernetes(name: string, environment: Environment, prefix: string | undefined): boolean {
  const service = serviceOf(name);
  if (service === undefined) return false;
  if (prefix === '' && environment.get(name)?.origin.kind === 'env') return true;
  const link = `${service}_PORT`;
  return !name.startsWith(`${service}_SERVICE_`) || isServiceLink(link, environment.get(link)?.text ?? '');
}

/** `NAME` for `NAME_FILE`. Undefined for a name without that suffix. */
export function withoutFileSuffix(name: string): string | undefined {
  return /[^_]_FILE$/.test(name) ? name.slice(0, -'_FILE'.length) : undefined;
}

/** The lookup keys of `NAME` and `NAME_FILE`. */
export function withFileForm(name: string): string[] {
  return [name, `${name}_FILE`].map(variableKey);
}

/** The name of the variable that a value came from, directly or through a `${NAME}`. */
export function variableNameOf({ kind, name, variable }: Origin): string | undefined {
  return kind === 'env' || kind === 'dotenv' || kind === 'file' ? name : variable;
}

export function serviceLinkMessage(name: string): string {
  return `\${${name}} is a URL that Kubernetes has set for a service, and not a port; use another name, set ${name} yourself, or set enableServiceLinks: false in the pod`;
}
