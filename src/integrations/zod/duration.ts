// The usual packages give wrong results without an error: one reads `abc 5s` as 5 seconds and `1,5h` as 15 hours, and
// another does not support `1h30m`.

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

/** Returns the milliseconds. For invalid text it returns the reason, or undefined if there is no specific one. */
export function readDuration(input: string): number | string | undefined {
  const [, date, time = ''] = ISO_8601.exec(input) ?? [];
  const text = date === undefined ? input : date.toUpperCase() + time.toLowerCase();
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
  // Rounds away floating-point errors from multiplying a fraction by its unit.
  return Number(total.toPrecision(15));
}
