// The usual package gives wrong results without an error: it reads `10MiB` as 10 bytes, and `1,5GB` as 1.

export const SIZE_EXAMPLES = '512B, 10MB or 1.5GiB';

const SIZE = /^(\d+(?:\.\d+)?|\.\d+) *(?:([kmgtp])(i)?)?(b|bytes?)?$/i;

/**
 * Returns the bytes, rounded to an integer. For invalid text it returns the reason, or undefined if there is no
 * specific one.
 */
export function readSize(text: string): number | string | undefined {
  const [, count, letter, isBinary, byte] = SIZE.exec(text) ?? [];
  if (count === undefined) return undefined;
  if (!letter) return byte && Number.isInteger(Number(count)) ? Number(count) : undefined;
  const prefix = letter.toUpperCase();
  if (!isBinary && !byte)
    return `${prefix} alone is ambiguous: 10${prefix.replace('K', 'k')}B counts in thousands, and 10${prefix}iB in 1024s`;
  return Math.round(Number(count) * (isBinary ? 1024 : 1000) ** ('KMGTP'.indexOf(prefix) + 1));
}
