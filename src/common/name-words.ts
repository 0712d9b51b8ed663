/** The words of a name, in lower case and with a space between them. */
export function wordsOf(name: string): string {
  return name
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .replace(/[^a-z\d]+/g, ' ')
    .trim();
}

/** A key as it is written in the name of an environment variable: `maxSize` is `MAX_SIZE`. */
export function variablePart(key: string): string {
  return wordsOf(key).replaceAll(' ', '_').toUpperCase();
}
