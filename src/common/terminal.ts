import { displayPlace, type Issue, reasonOf, sameFor, toReports } from '#core';

interface Stream {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

export interface Streams {
  readonly stdout: Stream;
  readonly stderr: Stream;
  readonly env: Readonly<Record<string, string | undefined>>;
}

export type Severity = 'error' | 'warning' | 'notice';

const COLOURS = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 };

/** One output stream, with colour and wrapping only if a person is looking at it. */
export class Output {
  constructor(
    private readonly stream: Stream,
    private readonly env: Streams['env'],
  ) {}

  get hasColour(): boolean {
    return this.stream.isTTY === true && !this.env.NO_COLOR && this.env.TERM !== 'dumb';
  }

  write(text: string): void {
    this.stream.write(text);
  }

  lines(lines: readonly string[]): void {
    this.write(lines.map((line) => `${line}\n`).join(''));
  }

  paint(colour: keyof typeof COLOURS, text: string): string {
    return this.hasColour ? `\x1b[${COLOURS[colour]}m${text}\x1b[0m` : text;
  }

  /** The place on one line and the message below it, because both do not fit in 80 columns. */
  issue(severity: Severity, issue: Issue): void {
    const label = this.paint(severity === 'error' ? 'red' : 'yellow', `${severity}:`);
    const place = [displayPlace(issue), issue.path].filter(Boolean).join('  ');
    const kind = reasonOf(issue)?.kind;
    const hasPlace = place !== '' && kind !== 'not found' && kind !== 'names its key';
    const indent = hasPlace ? '  ' : '';
    const message = this.wrap(`${indent}${severity}: ${issue.message}`, `${indent}  `).replace(`${severity}:`, label);
    this.lines(hasPlace ? [this.paint('bold', place), message] : [message]);
  }

  /** Warnings or notices, with a mistake that is repeated many times printed once. */
  reports(severity: Severity, issues: readonly Issue[]): void {
    for (const report of toReports(issues, 'ConfigWarning')) {
      const [first, ...others] = report.issues as [Issue, ...Issue[]];
      this.issue(severity, others.length === 0 ? first : { ...first, message: `${first.message}; ${sameFor(others)}` });
    }
  }

  private wrap(text: string, indent: string): string {
    const width = this.stream.isTTY ? this.stream.columns : undefined;
    if (!width) return text;
    const lines: string[] = [];
    for (const word of text.split(' ')) {
      const last = lines.at(-1);
      if (last === undefined) lines.push(word);
      else if (last.length + word.length < width) lines[lines.length - 1] = `${last} ${word}`;
      else lines.push(indent + word);
    }
    return lines.join('\n');
  }
}
