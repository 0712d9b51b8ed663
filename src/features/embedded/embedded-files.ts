import { type FileSystem, toPath } from '#core';
import { type HeldFile, withFiles } from '../../platform/disk/files-in-memory.js';
import type { EmbeddedOptions } from './options.js';

/** The files of the option, by their absolute paths. */
export function embeddedFilesOf({ embedded = {} }: EmbeddedOptions, cwd: string): Map<string, HeldFile> {
  return new Map(Object.entries(embedded).map(([name, text]) => [toPath(name, cwd), { name, text: text as string }]));
}

/** A file system in which the embedded files take precedence over those of `base`. */
export function withEmbeddedFiles(
  base: FileSystem,
  options: EmbeddedOptions,
  cwd: string,
  locations: readonly string[],
): FileSystem {
  const files = embeddedFilesOf(options, cwd);
  const [example] = files.values();
  return {
    ...withFiles(base, files, locations),
    hintForMissingLocation: `the option embedded has no file of it${example ? `, only paths such as ${example.name}` : ''}`,
  };
}
