import { attempt, type ConfigError, type CoreOptions, type Issue, type Store } from '#core';
import { commandLineHook } from '../../common/command-line-hook.js';
import { Output } from '../../common/terminal.js';
import { hostProcess } from '../../platform/host/built-in.js';
import { hasDisk, isWorker, processEnv } from '../../platform/host/process.js';
import { validateStore } from './validate.js';

export function validateStoreOrExit(store: Store): void {
  const { settings } = store;
  const { stderr, exit } = hostProcess ?? {};
  if (!stderr || !exit || !hasDisk() || isWorker() || commandLineHook()) return validateStore(store);

  // Node prints a warning only later, so it would be lost at the exit. But a misspelt key is often the cause of the error.
  const { onWarning, onNotice, options } = settings;
  const held: ConfigError[] = [];
  const hold = (report: ConfigError): void => void held.push(report);
  const given: CoreOptions = options;
  Object.assign(settings, {
    onWarning: given.onWarning ? onWarning : hold,
    onNotice: given.onNotice ? onNotice : hold,
  });
  let failure: ConfigError | void;
  try {
    failure = attempt(() => validateStore(store));
  } finally {
    Object.assign(settings, { onWarning, onNotice });
  }
  if (!failure) return held.forEach((report) => (report.name === 'ConfigNotice' ? onNotice : onWarning)(report));

  const output = new Output(stderr, processEnv());
  const issuesOf = (name: string): Issue[] => held.flatMap((report) => (report.name === name ? report.issues : []));
  for (const issue of failure.issues) output.issue('error', issue);
  output.reports('warning', issuesOf('ConfigWarning'));
  output.reports('notice', issuesOf('ConfigNotice'));
  exit.call(hostProcess, 1);
}
