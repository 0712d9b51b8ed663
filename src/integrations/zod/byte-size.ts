// The usual package misreads in silence: it takes `10MiB` for 10 bytes, and `1,5GB` for 1.

export const SIZE_EXAMPLES = '512B, 10MB or 1.5GiB';

const SIZE = /^(\d+(?:\.\d+)?|\.\d+) *(?:([kmgtp])(i)?)?(b|bytes?)?$/i;

/** Bytes, to the nearest whole one, or else the reason if there is more to say than that it is no size. */
export function readSize(text: string): number | string | undefined {
  const [, count, letter, isBinary, byte] = SIZE.exec(text) ?? [];
  if (count === undefined) return undefined;
  if (!letter) return byte && Number.isInteger(Number(count)) ? Number(count) : undefined;
  const prefix = letter.toUpperCase();
  if (!isBinary && !byte)
    return `${prefix} alone is ambiguous: 10${prefix.replace('K', 'k')}B counts in thousands, and 10${prefix}iB in 1024s`;
  return Math.round(Number(count) * (isBinary ? 1024 : 1000) ** ('KMGTP'.indexOf(prefix) + 1));
}
