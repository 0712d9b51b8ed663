import { type ConfigError, type FileSystem, hasDirectory, type Origin, problem } from '#core';

export const CLEAR_SECTION_HINT = 'if that is intended, clear() the section';

/** For a reload that finds a file empty, as it can be for a moment during a deploy. */
export function emptiedFileError(path: string, origin: Origin): ConfigError {
  return problem('READ', `the file has turned empty; ${CLEAR_SECTION_HINT}`, path, origin);
}

export function requireDirectory(fs: FileSystem, directory: string, path: string): void {
  if (!hasDirectory(fs, directory))
    throw problem('READ', 'the directory no longer exists', path, { kind: 'file', file: directory });
}
