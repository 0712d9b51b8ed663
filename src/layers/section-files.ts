import { join, sep } from 'node:path';
import { type ConfigFile, ENCRYPTED_SUFFIXES, extensionOf, type FileChoice } from './config-file.js';

/** The names in one folder: a location, or the subdirectory of one that `at` leads to. */
export interface Folder {
  readonly location: string;
  readonly at: readonly string[];
  readonly names: readonly string[];
}

/**
 * Says which file is which layer, from names alone. `declared` holds the names that exist without a file, and `others`
 * those that are subdirectories. The folders are those at one path in all locations.
 */
export function classify(
  folders: readonly Folder[],
  choice: FileChoice,
  declared: ReadonlySet<string>,
  others: readonly string[],
): ConfigFile[] {
  const { extensions, profiles } = choice;
  const found = folders.flatMap(({ location, at, names }) => {
    const directory = at.length === 0 ? location : join(location, ...at);
    const start = directory.endsWith(sep) ? directory : directory + sep;
    return names.flatMap((name) => {
      const extension = extensionOf(name, extensions);
      if (extension === undefined) return [];
      const full = name.slice(0, -extension.length);
      const suffix = choice.decrypt ? extensionOf(full, ENCRYPTED_SUFFIXES) : undefined;
      const stem = suffix ? full.slice(0, -suffix.length) : full;
      const isLocal = stem.endsWith('.local');
      return {
        path: start + name,
        location,
        at,
        isLocal,
        isEncrypted: suffix !== undefined,
        stem: isLocal ? stem.slice(0, -'.local'.length) : stem,
      };
    });
  });

  const known = new Set([...declared, ...others]);
  const split = (stem: string): [name: string, profile?: string] => {
    const dot = stem.lastIndexOf('.');
    if (dot < 0 || declared.has(stem)) return [stem];
    const inactive = known.has(stem.slice(0, dot)) ? stem.slice(dot + 1) : undefined;
    const profile = profiles.find((each) => stem.endsWith(`.${each}`)) ?? inactive;
    return profile === undefined ? [stem] : [stem.slice(0, -profile.length - 1), profile];
  };
  // What `a.b` is depends on whether `a` is a section. An active profile's file makes it one, and so does a shorter name.
  for (const [name, profile] of found.map(({ stem }) => split(stem))) if (profile !== undefined) known.add(name);
  return found
    .sort((a, b) => a.stem.length - b.stem.length)
    .map(({ stem, at, ...file }) => {
      const [name, profile] = split(stem);
      known.add(name);
      return { ...file, at: [...at, name], profile };
    });
}
