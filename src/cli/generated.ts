import { exists, NO_LIMITS, type Origin, problem, withLineFeeds } from '#core';
import { Disk } from '../platform/disk/disk.js';
import { writeGenerated } from '../platform/disk/generated.js';
import { resolve } from '../platform/host/path.js';
import type { Context } from './context.js';

export interface GeneratedFlags {
  readonly out?: string;
  readonly check?: boolean;
}

/**
 * Prints a generated text, or writes it to `--out`, or with `--check` compares it with that file. `subject` is the
 * start of the "out of date" error message.
 */
export async function writeOrCheck(
  context: Context,
  { out, check }: GeneratedFlags,
  subject: string,
  generate: () => Promise<string>,
): Promise<void> {
  if (check && out === undefined) throw problem('USAGE', '--check needs --out, the file to compare');
  const text = await generate();
  if (out === undefined) return context.out.write(text);

  const origin: Origin = { kind: 'file', file: resolve(out) };
  if (!check) writeGenerated(resolve(out), text);
  // Git may have checked the file out with other line ends.
  else if (!exists(new Disk(), out) || withLineFeeds(new Disk().read(out, NO_LIMITS, [], origin).toString()) !== text) {
    throw problem('INVALID', `${subject} out of date; run this command without --check`, '', origin);
  }
  context.out.lines([check ? `${out} is up to date` : `Wrote ${out}`]);
}
