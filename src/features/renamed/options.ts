import { aPath, type ChecksOf, each, type Keys, type Path, printPath, type Settings } from '#core';
import { loadRenamed } from '#on-demand';
import type { Renames } from './renames.js';

export interface RenamedOptions {
  /** Old paths, each with its new one, such as `{ 'web.host': 'web.address' }`. An old key still works, with a warning. */
  renamed?: Readonly<Record<string, Path>> | undefined;
}

export const RENAMED_CHECKS: ChecksOf<RenamedOptions> = { renamed: each(aPath) };

/** For other features, whose inputs can have old names too. Undefined if the option is not given. */
export function renamesIn(settings: Settings): Renames | undefined {
  return (settings.options as RenamedOptions).renamed && loadRenamed().renamesOf(settings);
}

export function renamedMessage(newKeys: Keys): string {
  return `this key was renamed to ${printPath(newKeys)}; use the new name`;
}
