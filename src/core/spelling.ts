import leven from 'leven';

/** A name without its letter case, `_` and `-`: `MAX_SIZE`, `max-size` and `maxSize` are all `maxsize`. */
export function looseName(name: string): string {
  return name.toLowerCase().replace(/[_-]/g, '');
}

/** The name that is spelt most like a wrong one, if any is close enough to suggest. */
export function nearest(wrong: string, names: Iterable<string>): string | undefined {
  const wanted = looseName(wrong);
  let best: string | undefined;
  let limit = Math.min(Math.max(2, Math.floor(wanted.length / 3)), Math.max(wanted.length, 2), 8) + 1;
  for (const name of names) {
    const distance = name === wrong ? limit : leven(wanted, looseName(name), { maxDistance: limit });
    if (distance < limit && distance < Math.max(wanted.length, name.length)) [best, limit] = [name, distance];
  }
  return best;
}

/** The end of a message, or `''` if no name is near. */
export function didYouMean(wrong: string, names: Iterable<string>, print = (name: string): string => name): string {
  const name = nearest(wrong, names);
  return name === undefined ? '' : `; did you mean ${print(name)}?`;
}

/** The words of a name, in lower case and with a space between them. */
export function wordsOf(name: string): string {
  return name
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .replace(/[^a-z\d]+/g, ' ')
    .trim();
}
