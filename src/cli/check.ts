import { ConfigError, displayFile, type Issue, type Pipeline, quietly } from '#core';
import { validateStore } from '#operations/validate';
import type { Severity } from '../common/terminal.js';
import { relative } from '../platform/host/path.js';
import type { Context } from './context.js';
import { withLenientReferences } from './lenient-store.js';
import { awaitsDeployment, skippedChecks } from './unset-keys.js';
import { toJson } from './values.js';

export interface CheckFlags {
  readonly format: 'text' | 'json' | 'github';
  readonly strict?: boolean;
  readonly allowUnset?: boolean;
}

interface CheckedIssue extends Issue {
  readonly severity: Severity;
}

const NO_SCHEMA = [
  'There was no schema, so no value was checked. To give one, pass --config <module>,',
  'or add "yamlfold": { "config": "src/config.ts" } to package.json.',
];

export async function checkCommand(context: Context, { format, strict, allowUnset }: CheckFlags): Promise<number> {
  const { out, err } = context;
  const [errors, warnings, notices, unset]: [Issue[], Issue[], Issue[], Issue[]] = [[], [], [], []];
  let pipeline: Pipeline | undefined;
  let sections = 0;
  try {
    const settings = await context.settings({ onNotice: ({ issues }) => issues.forEach((each) => notices.push(each)) });
    const store = await context.open(allowUnset ? withLenientReferences(settings) : settings, {
      onWarning: ({ issues }) => issues.forEach((each) => warnings.push(each)),
    });
    sections = (pipeline = store.pipeline()).names.length;
    validateStore(store);
  } catch (error) {
    if (!(error instanceof ConfigError) || error.code === 'USAGE') throw error;
    for (const issue of error.issues)
      (allowUnset && pipeline && awaitsDeployment(pipeline, issue) ? unset : errors).push(issue);
  }

  const skipped = pipeline ? skippedChecks(pipeline, unset) : [];
  const ok = errors.length === 0 && !(strict && warnings.length > 0);
  const findings = [
    ...errors.map((issue): CheckedIssue => ({ severity: 'error', ...issue })),
    ...warnings.map((issue): CheckedIssue => ({ severity: 'warning', ...issue })),
    ...[...notices, ...unset, ...skipped].map((issue): CheckedIssue => ({ severity: 'notice', ...issue })),
  ];
  if (format === 'json') {
    out.lines([toJson({ ok, issues: findings })]);
  } else if (format === 'github') {
    out.lines(findings.map((finding) => annotation(finding, context.streams.env.GITHUB_WORKSPACE ?? '.')));
  } else {
    for (const issue of errors) err.issue('error', issue);
    err.reports('warning', warnings);
    err.reports('notice', notices);
    for (const issue of [...unset, ...skipped]) err.issue('notice', issue);
    if (findings.length > 0) err.lines(['']);
    const found =
      errors.length + warnings.length === 0
        ? 'no problems'
        : `${count(errors.length, 'error')}, ${count(warnings.length, 'warning')}`;
    const parts = [
      found,
      notices.length > 0 && count(notices.length, 'notice'),
      unset.length > 0 && `${count(unset.length, 'key')} not set`,
      skipped.length > 0 && `${count(skipped.length, 'check')} could not run`,
    ];
    (ok ? out : err).lines([`${count(sections, 'section')} checked: ${parts.filter(Boolean).join(', ')}`]);
  }
  if (ok && !pipeline?.settings.validator) err.lines(NO_SCHEMA);
  const localFiles = ok && pipeline ? localFilesIn(pipeline) : [];
  if (localFiles.length > 0 && pipeline?.settings.validator)
    err.lines([`This read ${localFiles.join(', ')}. To check the config without local files, pass --no-local.`]);
  return ok ? 0 : 1;
}

/** A local file can hide a mistake that a deployment would meet. */
function localFilesIn(pipeline: Pipeline): string[] {
  const layers = pipeline.names.flatMap((name) => quietly(() => pipeline.layersOf(name).files) ?? []);
  return [...new Set(layers.filter(({ file }) => file.isLocal).map(({ file }) => displayFile(file.path)))];
}

function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`;
}

function annotation({ severity, origin, path, message }: CheckedIssue, workspace: string): string {
  const escape = (text: string, special: RegExp): string => text.replace(special, encodeURIComponent);
  const file = origin?.file && relative(workspace, origin.file).replaceAll('\\', '/');
  const properties = Object.entries({ file, line: origin?.line, col: origin?.column })
    .filter(([, value]) => value)
    .map(([name, value]) => `${name}=${escape(String(value), /[%\r\n:,]/g)}`);
  const text = [origin?.name, path, message].filter(Boolean).join(': ');
  return `::${[severity, properties.join(',')].filter(Boolean).join(' ')}::${escape(text, /[%\r\n]/g)}`;
}
