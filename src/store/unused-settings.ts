import { attempt, type Issue } from '../error.js';
import { readOutside } from '../layers/outside.js';
import { sectionOf } from '../section/match.js';
import { printPath } from '../tree/path.js';
import { didYouMean } from '../tree/spelling.js';
import type { Store } from './store.js';

/** What was switched on or set but reaches no section, most often because of a misspelling. */
export function unusedSettings(store: Store): Issue[] {
  const { settings } = store;
  const names = store.names();
  const { layers, ignoredLines } = readOutside(settings);

  const settingIssues = layers.flat().flatMap((setting): Issue[] => {
    if (attempt(() => sectionOf(setting, names)) !== undefined) return [];
    const { keys, isLoose, origin } = setting;
    const name = isLoose ? String(keys[0]).toLowerCase() : String(keys[0]);
    const hint = didYouMean(name, names);
    // A secret mount, and an environment without a prefix, hold things for other programs too.
    const isShared = origin.kind === 'secret' || (isLoose && settings.env?.prefix === '');
    const message = `there is no section ${printPath([name])}, so this is ignored${hint}`;
    return isShared && hint === '' ? [] : [{ message, path: '', origin }];
  });
  return [...unusedProfiles(store), ...ignoredLines, ...settingIssues];
}

export function unusedProfiles({ catalog, settings }: Store): Issue[] {
  const known = catalog.profiles();
  return settings.profiles
    .filter((profile) => !known.includes(profile))
    .map((profile) => ({
      message: `no file has the profile ${profile}${didYouMean(profile, known)}`,
      path: '',
      origin: undefined,
    }));
}
