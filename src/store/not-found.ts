import { type ConfigError, plainProblem } from '../error.js';
import { printPath } from '../tree/path.js';
import { childValue, isList, isObject, type Key, type Keys } from '../tree/plain.js';
import { didYouMean } from '../tree/spelling.js';

export function noSuchSection(keys: Keys, sections: readonly string[]): ConfigError {
  const message = `there is no section ${printPath(keys.slice(0, 1))}${hint(keys, 0, sections)}`;
  return plainProblem('KEY_NOT_FOUND', message, printPath(keys));
}

/** `section` is the value of the section that the keys start with. */
export function noSuchKey(keys: Keys, section: unknown): ConfigError {
  let [parent, depth] = [section, 1];
  while (depth < keys.length - 1 && childValue(parent, keys[depth] as Key) !== undefined)
    parent = childValue(parent, keys[depth++] as Key);
  const siblings = isObject(parent) && !isList(parent) && depth < keys.length ? Object.keys(parent) : [];
  const path = printPath(keys);
  return plainProblem('KEY_NOT_FOUND', `${path} is not set${hint(keys, depth, siblings)}`, path);
}

function hint(keys: Keys, depth: number, siblings: readonly string[]): string {
  return didYouMean(String(keys[depth]), siblings, (name) => printPath(keys.with(depth, name)));
}
