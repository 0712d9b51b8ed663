import { parse } from 'dotenv';
import { exists, type Issue, type Origin, problem, readText, type TextOptions, withLineFeeds } from '#core';
import { type CheckedEnv, type EnvEntry, type Environment, variableKey } from '../../../common/environment.js';
import { CIPHERTEXT, NOT_DECRYPTED } from '../../../formats/text/yaml-text.js';
import { Expander } from './expand.js';

export interface DotenvFile {
  readonly file: string;
  readonly variables: Environment;
  /** Whether it is there, and has nothing in it. */
  readonly isEmpty: boolean;
  /** A warning for each line that the parser silently skipped. */
  readonly ignored: readonly Issue[];
}

const LINE_START = /^(\s*(?:export\s+)?)(?=[^\s#])/;
const MARK = /_line(\d+)_/g;

/** `below` and `above` are the other environments, whose names a line may refer to. */
export function readDotenvFiles(
  env: CheckedEnv,
  options: TextOptions,
  below: readonly Environment[],
  above: Environment,
): DotenvFile[] {
  const files = env.files.map((file) => readDotenv(file, options));
  if (!env.expand) return files;
  const environments = [...below, ...files.map(({ variables }) => variables), above];
  const expander = new Expander(environments, { limits: options.limits, skipsEmpty: env.empty === 'unset' });
  // A broken line is no error if a higher one has replaced it.
  const isReplaced = (name: string, position: number): boolean =>
    environments.slice(below.length + position + 1).some((each) => each.get(name)?.text);
  return files.map((file, position) => ({
    ...file,
    variables: new Map(
      [...expander.expand(file.variables)].filter(([name, { failure }]) => !failure || !isReplaced(name, position)),
    ),
  }));
}

/** A missing file has no variables. */
function readDotenv(file: string, options: TextOptions): DotenvFile {
  const isThere = exists(options.fs, file);
  const text = isThere ? withLineFeeds(readText(file, options, [], { kind: 'dotenv', file })) : '';
  // The parser gives no positions, so it also reads a copy in which each line starts with its number.
  const lines = text.split('\n');
  const marked = lines.map((line, index) => line.replace(LINE_START, `$1_line${index + 1}_`));
  const lineOf = new Map<string, number>();
  const used = new Set<number>();
  for (const [name, value] of parseDotenv(marked.join('\n'))) {
    const [mark = '', line] = /^_line(\d+)_/.exec(name) ?? [];
    lineOf.set(name.slice(mark.length), Number(line));
    for (const [, each] of `${name} ${value}`.matchAll(MARK)) used.add(Number(each));
  }

  const variables = new Map<string, EnvEntry>();
  for (const [name, value] of parseDotenv(text)) {
    const origin: Origin = { kind: 'dotenv', file, line: lineOf.get(name), name };
    if (value.startsWith(CIPHERTEXT)) throw problem('READ', NOT_DECRYPTED, '', origin);
    const isLiteral = /^[^=:]*[=:]\s*'/.test(lines[(origin.line ?? 0) - 1] ?? '') && !value.startsWith("'");
    variables.set(variableKey(name), { text: value, origin, isLiteral });
  }
  const ignored = marked.flatMap((content, index): Issue[] => {
    if (used.has(index + 1) || !LINE_START.test(content)) return [];
    const origin: Origin = { kind: 'dotenv', file, line: index + 1 };
    return [{ message: 'the line is not NAME=value, so it is ignored', path: '', origin }];
  });
  return { file, variables, isEmpty: isThere && text.trim() === '', ignored };
}

/** The `fast` parser has the same rules as the other one, and takes linear time on any text. */
function parseDotenv(text: string): [name: string, value: string][] {
  return Object.entries(parse(text, { fast: true }));
}
