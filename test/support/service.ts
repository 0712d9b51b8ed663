import { join } from 'node:path';
import { snapshot, validate } from 'yamlfold';
import { open } from './jail.js';
import { native } from './platform.js';

/** The options that the manual recommends. */
export const RECOMMENDED = { prefix: '', separator: '_', empty: 'unset', expand: true };

/** A config of `config.yaml`, `.env` and `secrets/`, that has not been read yet. `source` stands for the process's variables. */
export function service({ yaml = '', dotenv, files, source = {}, env, ...options }) {
  const all = { 'config.yaml': yaml, ...(dotenv !== undefined && { '.env': dotenv }), ...files };
  return open('config.yaml', all, (dir) => ({
    env: {
      ...RECOMMENDED,
      files: join(dir, '.env'),
      ...env,
      source: typeof source === 'function' ? source(dir) : source,
    },
    ...(Object.keys(all).some((name) => name.startsWith('secrets/')) && { secretsDir: join(dir, 'secrets') }),
    ...options,
  }));
}

/** Validates it, and gives its value and the text of each report, without the directory. */
export function started(setup) {
  const { config, dir, warnings, notices } = setup.config ? setup : service(setup);
  validate(config);
  const texts = (reports) => reports.map(({ message }) => message.replaceAll(native(`${dir}/`), ''));
  return { config, dir, value: snapshot(config), warnings: texts(warnings), notices: texts(notices) };
}

/** The value, if there was nothing to report. Otherwise the reports, so that a failing test shows them. */
export function quietValue(setup) {
  const { value, warnings, notices } = started(setup);
  return warnings.length + notices.length > 0 ? [...warnings, ...notices] : value;
}
