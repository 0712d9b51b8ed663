import { problem } from '../errors.js';
import { isList, type Key, type Keys } from './plain.js';

/** `'db.hosts.0'`, `'db.hosts[0]'`, `'web.routes["api.example.com"]'`, or an array of keys. */
export type Path = string | readonly (string | number)[];

const BARE_KEY = /[^.[\]]*/y;
const BRACKETED_KEY = /\[(?:(\d{1,9})|("[^"\\]*(?:\\.[^"\\]*)*")|'([^']*)'|(\*))\]/y;
// A string and not a RegExp literal, because for a literal the engine builds the Unicode tables whenever it compiles
// this file.
const PRINTS_BARE = String.raw`^[\p{L}\p{N}_$@/:+-]+$`;

export function parsePath(path: Path): Keys {
  if (isList(path) && path.every((key) => typeof key === 'string' || typeof key === 'number')) return path;
  if (typeof path !== 'string') throw problem('USAGE', 'a path must be a string or an array of keys');
  if (!/[[\]]/.test(path)) return path.split('.');

  const keys: Key[] = [];
  for (let at = 0; at < path.length;) {
    const pattern = path[at] === '[' ? BRACKETED_KEY : BARE_KEY;
    const needsDot = pattern === BARE_KEY && at > 0;
    pattern.lastIndex = needsDot ? at + 1 : at;
    const match = needsDot && path[at] !== '.' ? null : pattern.exec(path);
    const key = match && pattern.lastIndex > at ? keyOf(match) : undefined;
    if (key === undefined) {
      throw problem('USAGE', `the path is malformed at character ${at + 1}; write a.b, a[0] or a["b.c"]`);
    }
    keys.push(key);
    at = pattern.lastIndex;
  }
  return keys;
}

/** Like `parsePath`, but `''` means the root. */
export function parsePathOrRoot(path: Path): Keys {
  return path === '' ? [] : parsePath(path);
}

function keyOf([bare, index, doubleQuoted, singleQuoted, star]: RegExpExecArray): Key | undefined {
  if (index !== undefined) return Number(index);
  if (doubleQuoted === undefined) return singleQuoted ?? star ?? bare;
  try {
    return JSON.parse(doubleQuoted) as string;
  } catch {
    return undefined;
  }
}

export function printPath(keys: Keys): string {
  return keys
    .map((key, position) => {
      if (typeof key === 'number' || !(/^(?:\w+|\*)$/.test(key) || new RegExp(PRINTS_BARE, 'u').test(key)))
        return `[${JSON.stringify(key)}]`;
      return position === 0 ? key : `.${key}`;
    })
    .join('');
}

export function startsWith(keys: Keys, prefix: Keys): boolean {
  return prefix.length <= keys.length && prefix.every((key, position) => String(key) === String(keys[position]));
}
