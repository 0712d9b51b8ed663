import { exists, type Feature, type FileSystem, problem, type ResolvedLocation } from '#core';
import { basename, dirname, isInside, join, withSeparator } from '../../platform/host/path.js';

export const dropInsFeature: Feature = {
  watchedPaths: ({ locations }) => ({
    files: [],
    directories: locations.filter(({ listFiles }) => listFiles).map(({ path }) => dirname(path)),
  }),
};

/** Undefined if each `*` in the path is really a part of a name. */
export function patternLocation(path: string, cwd: string, fs: FileSystem): ResolvedLocation | undefined {
  const isLiteral = (each: string): boolean =>
    !each.includes('*') ||
    isInside(withSeparator(cwd), each) ||
    exists(fs, each) ||
    (!basename(each).includes('*') && isLiteral(dirname(each)));
  if (isLiteral(path)) return undefined;
  const [directory, pattern] = [dirname(path), basename(path)];
  if (pattern.includes('**') || !isLiteral(directory))
    throw problem(
      'USAGE',
      'a location may have * only in its last part, and no **; list each directory on its own',
      '',
      { kind: 'file', file: path },
    );

  const listFiles = (files: FileSystem): string[] => {
    const paths = (files.list(directory) ?? [])
      .filter((name) => matches(name, pattern))
      .map((name) => join(directory, name));
    // As for a directory, no stray file on the disk may change a program that has its files embedded.
    const embedded = paths.filter((each) => files.isEmbedded(each));
    return (embedded.length > 0 ? embedded : paths).filter((each) => files.kindOf(each) !== 'directory');
  };
  return { path, isFile: true, listFiles };
}

function matches(name: string, pattern: string): boolean {
  const [first = '', ...middle] = pattern.split('*');
  const last = middle.pop() ?? '';
  let position = name.startsWith(first) ? first.length : Infinity;
  for (const part of middle)
    position = name.includes(part, position) ? name.indexOf(part, position) + part.length : Infinity;
  return name.endsWith(last) && position <= name.length - last.length;
}
