import { isList } from '../tree/plain.js';
import { entriesOfUnit, type LoadedUnit } from './unit.js';

/** Gives each section that is a list its `clear`. It stays a frozen array, and the property is not enumerable. */
export function withClearableLists(unit: LoadedUnit, clear: (section: string) => void): LoadedUnit {
  const lacksClear = (value: unknown): value is unknown[] => isList(value) && !Object.hasOwn(value, 'clear');
  const entries = entriesOfUnit(unit);
  if (!entries.some(([, value]) => lacksClear(value))) return unit;
  const sections = entries.map(([name, value]): [string, unknown] => [
    name,
    lacksClear(value) ? Object.freeze(Object.defineProperty([...value], 'clear', { value: () => clear(name) })) : value,
  ]);
  return { ...unit, value: unit.at.length > 0 ? sections[0]?.[1] : Object.freeze(Object.fromEntries(sections)) };
}
