import { parse } from 'dotenv';
import { attempt, type Origin, problem, quietly, readText, type Settings, withLineFeeds } from '#core';
import { readSpecialFile } from '#features/variables';
import { type EnvEntry, type Environment, variableKey } from '../../../common/environment.js';
import { CIPHERTEXT, NOT_DECRYPTED } from '../../../formats/text/yaml-text.js';

export interface DotenvFile {
  readonly file: string;
  readonly variables: Environment;
  /** Whether it is there, and has nothing in it. */
  readonly isEmpty: boolean;
  readonly lines: readonly string[];
  /** The numbers of the lines that the parser skipped without an error. */
  readonly skippedLines: readonly number[];
}

const LINE_START = /^(\s*(?:export\s+)?)(?=[^\s#])/;
const LINE_MARK = /_line(\d+)_/g;

/** The variables of a file as they are written. A missing file has none. */
export function readDotenv(file: string, settings: Settings): DotenvFile {
  const content = contentOf(file, settings);
  const text = withLineFeeds(content ?? '');
  const lines = text.split('\n');

  // The parser gives no positions, and only the last line of each name. So it also reads a copy in which each line starts
  // with its number.
  const marked = lines.map((line, index) => line.replace(LINE_START, `$1_line${index + 1}_`));
  const used = new Set<number>();
  const entries = new Map<string, EnvEntry>();
  for (const [markedName, value] of parseDotenv(marked.join('\n'))) {
    const [mark = '', number] = /^_line(\d+)_/.exec(markedName) ?? [];
    const [name, line] = [markedName.slice(mark.length), Number(number)];
    for (const [, each] of `${markedName} ${value}`.matchAll(LINE_MARK)) used.add(Number(each));
    const isLiteral = /^[^=:]*[=:]\s*'/.test(lines[line - 1] ?? '') && !value.startsWith("'");
    const origin: Origin = { kind: 'dotenv', file, line, name };
    entries.set(name, { text: value.replace(LINE_MARK, ''), origin, isLiteral, earlier: entries.get(name) });
  }

  const variables = new Map<string, EnvEntry>();
  for (const [name, value] of parseDotenv(text)) {
    const entry = entries.get(name) ?? { origin: { kind: 'dotenv', file, name } };
    if (value.startsWith(CIPHERTEXT)) throw problem('READ', NOT_DECRYPTED, '', entry.origin);
    variables.set(variableKey(name), { ...entry, text: value });
  }
  const skippedLines = lines.flatMap((line, index) => (used.has(index + 1) || !LINE_START.test(line) ? [] : index + 1));
  return { file, variables, isEmpty: content?.trim() === '', lines, skippedLines };
}

/** Undefined if there is nothing to read. */
function contentOf(file: string, settings: Settings): string | undefined {
  const { fs } = settings;
  const kind = attempt(() => fs.kindOf(file));
  // Python's virtual environment is often called `.env`. But an empty directory is a mount that went wrong, and an error.
  if (kind === undefined || (kind === 'directory' && quietly(() => fs.list(file, true))?.length)) return undefined;
  const origin: Origin = { kind: 'dotenv', file };
  const special = readSpecialFile(file, settings, [], origin);
  return special === undefined ? readText(file, settings, [], origin) : special || undefined;
}

/** The `fast` parser has the same rules as the other one, and takes linear time on any text. */
function parseDotenv(text: string): [name: string, value: string][] {
  return Object.entries(parse(text, { fast: true }));
}
