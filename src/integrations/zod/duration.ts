// The usual packages misread in silence: one takes `abc 5s` for 5 seconds and `1,5h` for 15 hours, and another has no `1h30m`.

export const DURATION_EXAMPLES = '250ms, 1.5s, 1h30m or 2 days';

const UNITS: readonly [names: RegExp, milliseconds: number][] = [
  [/^(?:w|weeks?)$/i, 604_800_000],
  [/^(?:d|days?)$/i, 86_400_000],
  [/^(?:h|hrs?|hours?)$/i, 3_600_000],
  [/^(?:m|mins?|minutes?)$/i, 60_000],
  [/^(?:s|secs?|seconds?)$/i, 1000],
  [/^(?:ms|msecs?|milliseconds?)$/i, 1],
];
const PART = /(\d+(?:\.\d+)?|\.\d+) *([a-z]+) */giy;
const ISO_8601 = /^P(?!$)([\d.YMWD]*)(?:T([\d.HMS]+))?$/i;
const NO_FIXED_LENGTH = 'months and years have no fixed length';

/** Milliseconds, or else the reason if there is more to say than that it is no duration. */
export function readDuration(given: string): number | string | undefined {
  const [, date, time = ''] = ISO_8601.exec(given) ?? [];
  const text = date === undefined ? given : date.toUpperCase() + time.toLowerCase();
  const parts = [...text.matchAll(PART)];
  if (parts.length === 0 || parts.map(([part]) => part).join('') !== text) return undefined;

  let [total, previous] = [0, Infinity];
  for (const [, count, unit = ''] of parts) {
    // A capital M is a month to some programs.
    if (unit === 'M' || /^(?:mo|mos|mons?|months?|y|yrs?|years?)$/i.test(unit)) return NO_FIXED_LENGTH;
    const size = UNITS.find(([names]) => names.test(unit))?.[1];
    if (size === undefined || size >= previous) return undefined;
    [total, previous] = [total + Number(count) * size, size];
  }
  // 1.1 times 1000 is not quite 1100.
  return Number(total.toPrecision(15));
}
