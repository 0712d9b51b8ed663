import { quietly } from '../error.js';
import { groupBy } from '../tree/group-by.js';
import { variableName } from '../tree/loose-name.js';
import type { Keys } from '../tree/plain.js';
import type { Alias } from '../variables/env.js';
import { allAliases } from '../variables/variable-set.js';
import type { Settings } from './settings.js';

/** Each variable that has a name of its own, with a key that it sets: aliases, marks, and the mapping of node-config. */
export function namedVariables(settings: Settings): Alias[] {
  const mapped = quietly(() => settings.layout?.variables(settings)) ?? [];
  return [...mapped.map(([name, keys]) => ({ name, keys: keys.map(String) })), ...allAliases(settings)];
}

/** Returns a function that gives the variables which would set a key, or the keys inside it if it is a mapping. */
export function variablesByKey(settings: Settings): (keys: Keys, isMapping: boolean) => string[] {
  const pathsOf = ({ keys }: Alias): string[] => keys.map((_, depth) => keys.slice(0, depth + 1).join('\0'));
  const named = groupBy(namedVariables(settings), pathsOf);
  const prefix = settings.env?.prefix;
  return (keys, isMapping) => {
    const names = named.get(keys.join('\0'))?.map(({ name }) => name) ?? [];
    const isSpellable = keys.every((key) => /^[\w-]+$/.test(String(key)));
    return [
      ...new Set(prefix === undefined || isMapping || !isSpellable ? names : [...names, variableName(prefix, keys)]),
    ];
  };
}
