// `yamlfold/zod`: schemas for amounts that people write with a unit. This is the only code that imports zod.

import { z } from 'zod';
import { fields, oneOf } from '#core';
import { readSize, SIZE_EXAMPLES } from './byte-size.js';
import { DURATION_EXAMPLES, readDuration } from './duration.js';

/** The options of `duration`. */
export interface DurationOptions {
  /** The unit of a number that has none. Without it, only 0 may have no unit. */
  unit?: 'ms' | 's' | 'm' | 'h' | 'd' | 'w';
}

/** The options of `byteSize`. */
export interface ByteSizeOptions {
  /** The unit of a number that has none. Without it, only 0 may have no unit. */
  unit?: 'B' | 'kB' | 'MB' | 'GB' | 'TB' | 'KiB' | 'MiB' | 'GiB' | 'TiB';
}

// eslint-disable-next-line @typescript-eslint/no-unused-vars -- It names the type below in a way that zod 3 and 4 both have.
declare const written: z.ZodUnion<readonly [z.ZodString, z.ZodNumber]>;
/** A zod schema that takes text or a number, and gives a number. */
export type AmountSchema = ReturnType<typeof written.transform<number>>;

/** Milliseconds, from text such as `250ms`, `1.5s`, `1h30m`, `2 days` or `PT30S`. */
export function duration(options: DurationOptions = {}): AmountSchema {
  fields({ unit: oneOf('ms', 's', 'm', 'h', 'd', 'w') })(options, 'options');
  return amount('duration', DURATION_EXAMPLES, readDuration, options.unit);
}

/** Bytes, from text such as `512B`, `10MB`, which counts in thousands, or `10MiB`, which counts in 1024s. */
export function byteSize(options: ByteSizeOptions = {}): AmountSchema {
  fields({ unit: oneOf('B', 'kB', 'MB', 'GB', 'TB', 'KiB', 'MiB', 'GiB', 'TiB') })(options, 'options');
  return amount('size', SIZE_EXAMPLES, readSize, options.unit);
}

/** `read` returns the amount, or the reason why the text is invalid. */
function amount(
  typeName: string,
  examples: string,
  read: (text: string) => number | string | undefined,
  unit: string | undefined,
): AmountSchema {
  const how = `write a ${typeName} such as ${examples}`;
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- zod 3 knows only `message`.
  const schema = z.union([z.string(), z.number()], { message: how }).transform((input, context) => {
    const text = String(input).trim();
    const isBare = /^(?:\d+(?:\.\d+)?|\.\d+)$/.test(text);
    const result =
      isBare && !unit ? (Number(text) === 0 ? 0 : 'a number needs a unit') : read(isBare ? text + unit : text);
    if (typeof result === 'number' && result <= Number.MAX_SAFE_INTEGER) return result;
    const why = typeof result === 'number' ? 'this is too large' : result;
    context.addIssue({ code: 'custom', message: why ? `${why}; ${how}` : how });
    return z.NEVER;
  });
  // Zod 3 has no `meta`.
  return 'meta' in schema ? schema.meta({ typeName }) : schema;
}
