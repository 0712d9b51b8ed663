// Dotenv files as people type them. A report here names the line, and never quotes its text.
import { displayFile, type Finding, notice, type Origin, quietly, type Settings } from '#core';
import { inputNameOf, variablesIn } from '#features/variables';
import { type EnvEntry, isServiceLink, serviceLinkMessage } from '../../../common/environment.js';
import { foreignReferenceIn } from '../../../common/foreign-references.js';
import { isJsonLike } from '../../../common/read-as.js';
import { isWindows } from '../../../platform/host/process.js';
import { envOf } from '../options.js';
import type { VariableLint } from './lint.js';

const CUT_AT_HASH =
  'the text ends at its #, which starts a comment; put the text in quotes, or a space before the comment';
const OPEN_QUOTE =
  'the quote that opens the text does not close it, so the quotes are a part of it; close it at the end of the text';
const INNER_QUOTE =
  'only the first and the last quote are removed, so the others are a part of the text; write a list as a,b or as JSON';
const WRAPPED =
  'this line looks like the end of the text above it, and is not read as that; join the lines, or put the text in quotes';

export function lintDotenvLines({ pipeline, outcomes, hasOtherUse }: VariableLint): Finding[] {
  const { settings } = pipeline;
  const { set } = variablesIn(pipeline);
  // The first error of a line is repeated by each line that refers to it.
  const failures = set.environments.flatMap(({ entries }) => [...entries.values()].filter(({ failure }) => failure));
  const isThrown = new Set(
    failures.flatMap(({ origin, failure }) => (outcomes.of(origin)?.kind === 'reported' ? [failure] : [])),
  );
  const unread = failures.flatMap(({ origin, failure }) =>
    isThrown.has(failure) ? [] : (failure?.issues.filter((issue) => issue.origin === origin) ?? []),
  );

  const ofFiles = set.inputs.dotenvFiles.flatMap(({ file, lines, skippedLines, variables }) => {
    const skipped = skippedLines.map((line): Finding => ({
      message: 'the line is not NAME=value, so it is ignored',
      path: '',
      origin: { kind: 'dotenv', file, line },
    }));
    const doubtful = [...variables.values()].flatMap((entry): Finding[] => {
      const { origin, text, isLiteral } = entry;
      const kind = outcomes.of(origin)?.kind;
      const setsNothing = kind === 'no prefix' || kind === 'no key' || kind === 'no section';
      if (setsNothing && !envOf(settings)?.exports && !hasOtherUse(origin)) return [];
      const isSecret = (): boolean => Boolean(set.values.secrecyOf(origin.name ?? ''));
      const foreign =
        envOf(settings)?.expand &&
        !isLiteral &&
        text.includes('${') &&
        foreignReferenceIn(text, { isDotenv: true, isSecret: isSecret() });
      const link = set
        .lookUp(origin.name ?? '')
        ?.madeOf?.find((part) => isServiceLink(inputNameOf(part.origin), part.text));
      const notices = [
        mistypedText(entry, lines),
        link && set.lookUp(origin.name ?? '')?.origin === origin && serviceLinkMessage(inputNameOf(link.origin)),
      ];
      return [
        ...(foreign ? [{ message: foreign, path: '', origin }] : []),
        ...notices.flatMap((message) => (message ? notice(message, '', origin) : [])),
      ];
    });
    return [...skipped, ...doubtful];
  });
  return [...ofFiles, ...unread];
}

/** What stands after the name in an entry's first line. */
function writtenText({ origin }: EnvEntry, lines: readonly string[]): string {
  return /^[^=:]*[=:](.*)/s.exec(lines[(origin.line ?? 0) - 1] ?? '')?.[1] ?? '';
}

function mistypedText(entry: EnvEntry, lines: readonly string[]): string | undefined {
  const [written, { text }] = [writtenText(entry, lines), entry];
  const [quote] = /^["'`]/.exec(written.trimStart()) ?? [];
  if (!quote) return /^(?:[^#]*[^\s#])?#/.test(written) ? CUT_AT_HASH : undefined;
  if (text.startsWith(quote) && !written.trimStart().startsWith(quote + quote)) return OPEN_QUOTE;
  return !isJsonLike(text) && new RegExp(`[^\\\\]${quote}\\s*,?\\s*${quote}`).test(text) ? INNER_QUOTE : undefined;
}

/**
 * If a long secret wraps, the parser takes its last line for a name, up to any `=` in it. So the name of a line that sets
 * nothing is left out of every report if it may be such a piece, and one that very likely is gets a notice of its own.
 */
export function withoutWrappedNames(
  findings: readonly Finding[],
  { pipeline, outcomes, hasOtherUse }: VariableLint,
): Finding[] {
  const { inputs, table, values } = variablesIn(pipeline).set;
  const pieces = new Map<Origin | undefined, { readonly isLikely: boolean }>();
  for (const { variables, lines, skippedLines } of inputs.dotenvFiles) {
    const byLine = new Map([...variables.values()].map((entry) => [entry.origin.line, entry]));
    const skipped = new Set(skippedLines);
    let above: { readonly isSecret: () => boolean } | undefined;
    lines.forEach((_, index) => {
      const entry = byLine.get(index + 1);
      if (!entry) return void (above = skipped.has(index + 1) ? above : undefined);
      const { origin, text } = entry;
      const name = origin.name ?? '';
      const isPadding = /^=*$/.test(text);
      const isUsual = /^[A-Z][A-Z\d]*(?:_+[A-Z\d]+)+$/.test(name);
      const isUsed = (): boolean =>
        outcomes.of(origin)?.kind === 'placed' || table.setsKey(name) || hasOtherUse(origin);
      if (above && !isUsual && !isUsed() && (isPadding || above.isSecret())) {
        const isRandom =
          text !== '' ||
          (/[a-z]/.test(name) && /[A-Z\d]/.test(name)) ||
          (above.isSecret() && !/^[A-Z]{1,12}$/.test(name));
        return void pieces.set(origin, { isLikely: isPadding && isRandom });
      }
      const isOpen = text !== '' && !/^\s*["'`]/.test(writtenText(entry, lines));
      above = isOpen ? { isSecret: () => Boolean(values.secrecyOf(name)) } : undefined;
    });
  }
  const nameless = ({ kind, file, line }: Origin): Origin => ({ kind, file, line });
  const reported = new Set(findings.map(({ origin }) => origin));
  return [
    ...findings.map((finding) => {
      const piece = pieces.get(finding.origin);
      if (!piece) return finding;
      const message = piece.isLikely ? WRAPPED : 'the name in this line fits no key, so it is ignored';
      return { ...finding, message, path: '', origin: nameless(finding.origin as Origin) };
    }),
    ...[...pieces].flatMap(([origin, { isLikely }]) =>
      isLikely && !reported.has(origin) ? notice(WRAPPED, '', nameless(origin as Origin)) : [],
    ),
  ];
}

/** A path as a string in code, where a backslash would be an escape. Windows takes slashes too. */
function asLiteral(file: string): string {
  return `'${displayFile(file).replaceAll('\\', isWindows() ? '/' : '\\\\')}'`;
}

/** Other tools read `.env.local` and `.env.<profile>` by themselves, so people expect that here too. */
export function unreadDotenvFiles(settings: Settings): Finding[] {
  const { fs, profiles, local } = settings;
  const files = envOf(settings)?.files ?? [];
  const suffixes = [...profiles, ...(local ? ['local', ...profiles.map((profile) => `${profile}.local`)] : [])];
  const beside = new Set(files.flatMap((file) => suffixes.map((suffix) => `${file}.${suffix}`)));
  return [...beside]
    .filter((file) => !files.includes(file) && quietly(() => fs.kindOf(file)) === 'file')
    .map((file) => {
      const listed = [...files, file].map(asLiteral).join(', ');
      return notice(`this file is not read; list it, as in env: { files: [${listed}] }, or rename it`, '', {
        kind: 'dotenv',
        file,
      });
    });
}
