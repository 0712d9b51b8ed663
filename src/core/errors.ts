import { isAbsolute, relative } from '../platform/host/path.js';
import { workingDirectory } from '../platform/host/process.js';
import { groupBy } from './tree/group-by.js';

/** What kind of problem a `ConfigError` is. These never change. */
export type ErrorCode =
  | 'DIR_NOT_FOUND'
  | 'KEY_NOT_FOUND'
  | 'READ'
  | 'SYNTAX'
  | 'INVALID'
  | 'UNRESOLVED'
  | 'LIMIT'
  | 'READ_ONLY'
  | 'CONFLICT'
  | 'WRITE'
  | 'USAGE';

/**
 * Where a value came from. `file` is absolute, unless the file is from a source or is embedded. `line` and `column`
 * count from 1.
 */
export interface Origin {
  readonly kind: 'default' | 'file' | 'source' | 'secret' | 'dotenv' | 'env' | 'argv' | 'runtime';
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  readonly name?: string;
  /** For one of a source's `variables`: its name. `name` is then the source's. */
  readonly variable?: string;
}

/** One problem, with its key and its place. */
export interface Issue {
  readonly message: string;
  /** The key in the syntax of `config.get`, or `''` for a problem that belongs to no key. */
  readonly path: string;
  /** Undefined when no source is at fault, as for a key that is not set. */
  readonly origin: Origin | undefined;
}

/** Why an issue was raised, for code that has to tell issues apart. No code may read that from the message. */
export type Reason =
  /** The schema requires this key, and no layer sets it. */
  | { readonly kind: 'missing key' }
  /** A `${...}` names an environment variable or a key that is not set, or is empty. */
  | { readonly kind: 'unset reference'; readonly name: string; readonly keys: readonly (string | number)[] | undefined }
  /** The file that a `!file` names does not exist. */
  | { readonly kind: 'missing secret file' }
  /** A read found nothing at a path. `hint` is the end of the message, which suggests a similar path. */
  | { readonly kind: 'not found'; readonly hint: string }
  /** The message names the key itself, so it needs no heading when it is printed. */
  | { readonly kind: 'names its key' };

const REASON = Symbol.for('yamlfold.reason');

/** Gives an issue, or each issue of an error, its reason. It is not enumerable, so users and JSON output never see it. */
export function withReason<T extends Issue | ConfigError>(target: T, reason: Reason): T {
  for (const issue of target instanceof ConfigError ? target.issues : [target])
    Object.defineProperty(issue, REASON, { value: reason });
  return target;
}

export function reasonOf(issue: Issue | undefined): Reason | undefined {
  return (issue as { [REASON]?: Reason } | undefined)?.[REASON];
}

const BRAND = Symbol.for('yamlfold.error');
const MAX_PRINTED = 100;

/** Every error and warning of yamlfold. It never holds a config value or a source line. */
export class ConfigError extends Error {
  override name = 'ConfigError';
  readonly code: ErrorCode;
  readonly issues: readonly Issue[];

  constructor(code: ErrorCode, issues: readonly Issue[], message: string = summarize(issues)) {
    super(message);
    this.code = code;
    this.issues = issues;
    Object.defineProperty(this, BRAND, { value: true });
  }

  // Bundlers rename a class that refers to itself, and console.log prints this name.
  static override readonly name = 'ConfigError';

  // A process can hold several builds and parts of the package, each with its own copy of this class.
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (this !== ConfigError) return Function.prototype[Symbol.hasInstance].call(this, value);
    return typeof value === 'object' && value !== null && BRAND in value;
  }
}

export function problem(code: ErrorCode, message: string, path = '', origin?: Origin): ConfigError {
  return new ConfigError(code, [{ message, path, origin }]);
}

/** An error about a key that nothing sets, or about a call, where the message says it all. */
export function plainProblem(code: ErrorCode, message: string, path: string, reason?: Reason): ConfigError {
  const error = new ConfigError(code, [{ message, path, origin: undefined }], message);
  return withReason(error, reason ?? { kind: 'names its key' });
}

export function withCause(error: ConfigError, cause: unknown): ConfigError {
  return cause === undefined
    ? error
    : Object.defineProperty(error, 'cause', { value: cause, configurable: true, writable: true });
}

/** What a lint rule has found. It is a warning, unless a correct program could get it too. */
export interface Finding extends Issue {
  readonly isNotice?: boolean;
}

export function notice(message: string, path: string, origin: Origin | undefined): Finding {
  return { message, path, origin, isNotice: true };
}

/** If more issues than this have one message, they are reported together. */
const MAX_SEPARATE_REPORTS = 10;
const PLACES_IN_A_GROUP = 3;

/** One warning or notice for each issue, but only one for a mistake that is repeated many times. */
export function toReports(issues: readonly Issue[], name: 'ConfigWarning' | 'ConfigNotice'): ConfigError[] {
  const groups = groupBy(issues, ({ message }) => message);
  return issues.flatMap((issue) => {
    const group = groups.get(issue.message) as Issue[];
    if (group.length <= MAX_SEPARATE_REPORTS) return Object.assign(new ConfigError('INVALID', [issue]), { name });
    if (issue !== group[0]) return [];
    return Object.assign(new ConfigError('INVALID', group, `${summarize([issue])}; ${sameFor(group.slice(1))}`), {
      name,
    });
  });
}

/** The end of a grouped report's message. */
export function sameFor(others: readonly Issue[]): string {
  const places = others.slice(0, PLACES_IN_A_GROUP).map((issue) => displayPlace(issue) || issue.path);
  return `the same goes for ${others.length} more, such as ${places.join(', ')}`;
}

export function warning(issue: Issue): ConfigError {
  return asWarning(new ConfigError('INVALID', [issue]));
}

export function asWarning(error: ConfigError): ConfigError {
  return Object.assign(error, { name: 'ConfigWarning' });
}

/** One error for several. It keeps their code if they agree on one. */
export function combine(errors: readonly ConfigError[]): ConfigError {
  const [first, ...others] = errors;
  if (first && others.length === 0) return first;
  // Every section that uses a broken source reports the same issue, so duplicates are removed.
  const issues = new Map(errors.flatMap((error) => error.issues).map((issue) => [JSON.stringify(issue), issue]));
  const code = first && others.every((other) => other.code === first.code) ? first.code : 'INVALID';
  return withCause(new ConfigError(code, [...issues.values()]), errors.find(({ cause }) => cause)?.cause);
}

/** Returns a `ConfigError` in place of throwing it. Any other error is a bug, and still throws. */
export function attempt<T>(action: () => T): T | ConfigError {
  try {
    return action();
  } catch (error) {
    if (error instanceof ConfigError) return error;
    throw error;
  }
}

/** For the body of a public function. A `ConfigError` gets a stack that starts there, so that it shows the user's own line. */
export function atCaller<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (error instanceof ConfigError) Error.captureStackTrace?.(error, atCaller);
    throw error;
  }
}

/**
 * Returns undefined in place of throwing a `ConfigError`. Use it where the error is reported elsewhere or does not
 * matter.
 */
export function quietly<T>(action: () => T): T | undefined {
  const result = attempt(action);
  return result instanceof ConfigError ? undefined : result;
}

/** Takes results of `attempt`. Throws their errors combined into one, or returns the results if there is no error. */
export function throwAll<T>(results: readonly (T | ConfigError)[]): T[] {
  const errors = results.filter((result) => result instanceof ConfigError);
  if (errors.length > 0) throw combine(errors);
  return results as T[];
}

/** A file as people want to see it: relative to the working directory if it is inside it. */
export function displayFile(file: string): string {
  const directory = isAbsolute(file) && workingDirectory();
  if (!directory) return file;
  const short = relative(directory, file);
  return short.startsWith('..') || isAbsolute(short) ? file : short || '.';
}

export function displayOrigin({ kind, file, line, column, name, variable }: Origin): string {
  if (variable !== undefined) return `${variable} (${name})`;
  if (file === undefined) return name ?? (kind === 'default' ? 'schema default' : kind);
  const place = [displayFile(file), line, column].filter((part) => part !== undefined).join(':');
  return name === undefined ? place : `${place} (${name})`;
}

export function displayPlace({ origin, path }: Issue): string {
  if (origin) return displayOrigin(origin);
  return path === '' ? '' : '(not set)';
}

export function summarize(issues: readonly Issue[], subject?: string): string {
  const rows = issues.slice(0, MAX_PRINTED).map((issue) => [displayPlace(issue), issue.path, issue.message]);
  const widths = [0, 1].map((column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  const lines = rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .filter((cell) => cell !== '')
      .join('  '),
  );
  if (issues.length === 1) return lines.join('');
  if (issues.length > MAX_PRINTED) lines.push(`and ${issues.length - MAX_PRINTED} more, listed in error.issues`);
  return [`${issues.length} problems${subject === undefined ? '' : ` in ${subject}`}`, ...lines].join('\n  ');
}
