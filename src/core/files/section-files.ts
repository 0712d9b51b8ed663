import { join, withSeparator } from '../../platform/host/path.js';
import type { Settings } from '../settings.js';
import { type ConfigFile, extensionOf } from './config-file.js';

/** The names in one folder: a location, or the subdirectory of one that `at` leads to. */
export interface Folder {
  readonly location: string;
  readonly at: readonly string[];
  readonly names: readonly string[];
}

/**
 * Decides from file names alone which file is which layer. `declared` holds the sections that exist without a file, and
 * `subdirectories` the names of the subdirectories. `folders` has the folder at the same relative path in each
 * location.
 */
export function classify(
  folders: readonly Folder[],
  settings: Settings,
  declared: ReadonlySet<string>,
  subdirectories: readonly string[],
): ConfigFile[] {
  const { extensions, profiles } = settings;
  const found: (Omit<ConfigFile, 'profile'> & { readonly stem: string })[] = [];
  for (const { location, at, names } of folders) {
    const directory = at.length === 0 ? location : join(location, ...at);
    const start = withSeparator(directory);
    for (const name of names) {
      const extension = extensionOf(name, extensions);
      if (extension === undefined) continue;
      let stem = name.slice(0, -extension.length);
      const suffix = extensionOf(stem, settings.encryptedSuffixes);
      if (suffix) stem = stem.slice(0, -suffix.length);
      const isLocal = stem.endsWith('.local');
      if (isLocal) stem = stem.slice(0, -'.local'.length);
      found.push({ path: start + name, location, at, isLocal, isEncrypted: suffix !== undefined, stem });
    }
  }

  const known = new Set([...declared, ...subdirectories]);
  const profileOf = (stem: string): string | undefined => {
    const dot = stem.lastIndexOf('.');
    if (dot < 0 || declared.has(stem)) return undefined;
    return (
      profiles.find((each) => stem.endsWith(`.${each}`)) ??
      (known.has(stem.slice(0, dot)) ? stem.slice(dot + 1) : undefined)
    );
  };
  // What `a.b` is depends on whether `a` is a section. An active profile's file makes it one, and so does a shorter name.
  for (const { stem } of found) {
    const profile = profileOf(stem);
    if (profile !== undefined) known.add(stem.slice(0, -profile.length - 1));
  }
  return found
    .sort((a, b) => a.stem.length - b.stem.length)
    .map(({ path, location, at, isLocal, isEncrypted, stem }) => {
      const profile = profileOf(stem);
      const name = profile === undefined ? stem : stem.slice(0, -profile.length - 1);
      known.add(name);
      return { path, location, at: at.concat(name), profile, isLocal, isEncrypted };
    });
}
