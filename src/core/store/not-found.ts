import { type ConfigError, plainProblem } from '../errors.js';
import { didYouMean } from '../spelling.js';
import { printPath } from '../tree/path.js';
import { childValue, isList, isObject, type Key, type Keys } from '../tree/plain.js';

export function noSuchSection(keys: Keys, sections: readonly string[]): ConfigError {
  return keyNotFound(`there is no section ${printPath(keys.slice(0, 1))}`, keys, 0, sections);
}

/** `section` is the value of the section that the keys start with. */
export function noSuchKey(keys: Keys, section: unknown): ConfigError {
  let [parent, depth] = [section, 1];
  while (depth < keys.length - 1 && childValue(parent, keys[depth] as Key) !== undefined)
    parent = childValue(parent, keys[depth++] as Key);
  const siblings = isObject(parent) && !isList(parent) && depth < keys.length ? Object.keys(parent) : [];
  return keyNotFound(`${printPath(keys)} is not set`, keys, depth, siblings);
}

/** `siblings` are the keys that do exist at `depth`. */
function keyNotFound(message: string, keys: Keys, depth: number, siblings: readonly string[]): ConfigError {
  const hint = didYouMean(String(keys[depth]), siblings, (name) => printPath(keys.with(depth, name)));
  return plainProblem('KEY_NOT_FOUND', message + hint, printPath(keys), { kind: 'not found', hint });
}
