import type { HeldFile } from '../../platform/disk/files-in-memory.js';
import { basename, dirname, join } from '../../platform/host/path.js';
import { hasDisk, workingDirectory } from '../../platform/host/process.js';
import { ConfigError, displayFile, type Issue, quietly } from '../errors.js';
import { nearest } from '../spelling.js';
import { type FileSystem, NO_DISK } from './file-system.js';

interface Searched {
  readonly locations: readonly { readonly path: string; readonly isFile: boolean }[];
  readonly fs: FileSystem;
  readonly embedded: ReadonlyMap<string, HeldFile> | undefined;
}

const USUAL_NAME = /^(?:conf|configs?|configuration|settings)(?:\.ya?ml|\.json)?$/;

/** The error for a config that has none of its locations. The cause is most often another working directory, or a slip. */
export function noLocation({ locations, fs, embedded }: Searched): ConfigError {
  const issues = locations.map(({ path, isFile }): Issue => {
    const names = quietly(() => fs.list(dirname(path))) ?? [];
    const near =
      nearest(basename(path), names) ??
      (USUAL_NAME.test(basename(path)) ? names.find((name) => USUAL_NAME.test(name)) : undefined);
    const [example] = embedded?.values() ?? [];
    const hints = [
      `no such ${isFile ? 'file' : 'directory'}: ${path}`,
      embedded && `embedded has no file of it${example ? `, only paths such as ${example.name}` : ''}`,
      !hasDisk()
        ? `${NO_DISK}, so pass its files as embedded`
        : displayFile(path) !== path && `the working directory is ${workingDirectory()}`,
      near && near !== basename(path) && `did you mean ${displayFile(join(dirname(path), near))}?`,
    ];
    return { message: hints.filter(Boolean).join('; '), path: '', origin: { kind: 'file', file: path } };
  });
  return new ConfigError('DIR_NOT_FOUND', issues, issues.map(({ message }) => message).join('; '));
}
