import type * as NodePath from 'node:path';
import type * as NodeUrl from 'node:url';
import { type Paths, portablePaths } from '#portable';
import { builtIn } from './built-in.js';

const nodePath = /* @__PURE__ */ builtIn<typeof NodePath>('path');
const paths = (): Paths => (nodePath as Paths | undefined) ?? portablePaths();

export const sep = nodePath?.sep ?? '/';
export const delimiter = nodePath?.delimiter ?? ':';
export const basename = (path: string): string => paths().basename(path);
export const dirname = (path: string): string => paths().dirname(path);
export const extname = (path: string): string => paths().extname(path);
export const isAbsolute = (path: string): boolean => paths().isAbsolute(path);
export const join = (...parts: string[]): string => paths().join(...parts);
export const relative = (from: string, to: string): string => paths().relative(from, to);
export const resolve = (...parts: string[]): string => paths().resolve(...parts);

/** A file's name without its directory and its extension. */
export const stemName = (path: string): string => basename(path.slice(0, path.length - extname(path).length));

/** What the path of everything inside a directory starts with. The root already ends in a separator. */
export function withSeparator(directory: string): string {
  return directory.endsWith(sep) ? directory : directory + sep;
}

/** Throws for a URL that names no file. */
export function pathOfUrl(url: string): string {
  const convert = builtIn<typeof NodeUrl>('url')?.fileURLToPath;
  if (convert) return convert(url);
  if (!url.startsWith('file:')) throw new TypeError('not a file: URL');
  return decodeURIComponent(new URL(url).pathname);
}

export function isInside(path: string, directory: string): boolean {
  return path.startsWith(withSeparator(directory));
}
