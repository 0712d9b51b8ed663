import { relative } from 'node:path';
import { validateStore } from '../config/validate.js';
import { ConfigError, type Issue } from '../error.js';
import type { Context } from './context.js';
import type { Severity } from './terminal.js';
import { toJson } from './values.js';

export interface CheckFlags {
  readonly format: 'text' | 'json' | 'github';
  readonly strict?: boolean;
}

interface Finding extends Issue {
  readonly severity: Severity;
}

export async function checkCommand(context: Context, { format, strict }: CheckFlags): Promise<number> {
  const { out, err } = context;
  const [errors, warnings]: [Issue[], Issue[]] = [[], []];
  let sections = 0;
  try {
    const store = await context.open({ onWarning: ({ issues }) => warnings.push(...issues) });
    sections = store.pipeline().names.length;
    validateStore(store);
  } catch (error) {
    if (!(error instanceof ConfigError) || error.code === 'USAGE') throw error;
    for (const issue of error.issues) errors.push(issue);
  }

  const ok = errors.length === 0 && !(strict && warnings.length > 0);
  const findings = [
    ...errors.map((issue): Finding => ({ severity: 'error', ...issue })),
    ...warnings.map((issue): Finding => ({ severity: 'warning', ...issue })),
  ];
  if (format === 'json') {
    out.lines([toJson({ ok, issues: findings })]);
  } else if (format === 'github') {
    out.lines(findings.map((finding) => annotation(finding, context.streams.env.GITHUB_WORKSPACE ?? '.')));
  } else {
    for (const finding of findings) err.issue(finding.severity, finding);
    if (findings.length > 0) err.lines(['']);
    const found =
      findings.length === 0 ? 'no problems' : `${count(errors.length, 'error')}, ${count(warnings.length, 'warning')}`;
    (ok ? out : err).lines([`${count(sections, 'section')} checked: ${found}`]);
  }
  return ok ? 0 : 1;
}

function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`;
}

function annotation({ severity, origin, path, message }: Finding, workspace: string): string {
  const escape = (text: string, special: RegExp): string => text.replace(special, encodeURIComponent);
  const file = origin?.file && relative(workspace, origin.file).replaceAll('\\', '/');
  const properties = Object.entries({ file, line: origin?.line, col: origin?.column })
    .filter(([, value]) => value)
    .map(([name, value]) => `${name}=${escape(String(value), /[%\r\n:,]/g)}`);
  const text = [origin?.name, path, message].filter(Boolean).join(': ');
  return `::${[severity, properties.join(',')].filter(Boolean).join(' ')}::${escape(text, /[%\r\n]/g)}`;
}
