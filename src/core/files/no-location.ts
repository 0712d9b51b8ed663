import { basename, dirname, join } from '../../platform/host/path.js';
import { hasDisk, workingDirectory } from '../../platform/host/process.js';
import { ConfigError, displayFile, type Issue, quietly } from '../errors.js';
import type { Settings } from '../settings.js';
import { nearest } from '../spelling.js';
import { NO_DISK } from './file-system.js';

const USUAL_NAME = /^(?:conf|configs?|configuration|settings)(?:\.ya?ml|\.json)?$/;

/**
 * The error for a config of which no location exists. The usual cause is an unexpected working directory, or a typo.
 */
export function noLocation({ locations, fs }: Settings): ConfigError {
  const issues = locations.map(({ path, isFile }): Issue => {
    const names = quietly(() => fs.list(dirname(path))) ?? [];
    const near =
      nearest(basename(path), names) ??
      (USUAL_NAME.test(basename(path)) ? names.find((name) => USUAL_NAME.test(name)) : undefined);

    const hints = [
      `no such ${isFile ? 'file' : 'directory'}: ${path}`,
      fs.hintForMissingLocation,
      !hasDisk()
        ? `${NO_DISK}, so pass its files as embedded`
        : displayFile(path) !== path && `the working directory is ${workingDirectory()}`,
      near && near !== basename(path) && `did you mean ${displayFile(join(dirname(path), near))}?`,
    ];
    return { message: hints.filter(Boolean).join('; '), path: '', origin: { kind: 'file', file: path } };
  });
  return new ConfigError('DIR_NOT_FOUND', issues, issues.map(({ message }) => message).join('; '));
}
