// The files of the scenario, and what a host must answer and print when it runs it.
import { readFileSync } from 'node:fs';

const SECRET = 'not-for-the-log';

/** The key `prot` gives a warning, and `${HOME}` a notice. */
export const SCENARIO_FILES = {
  'scenario.cjs': readFileSync(new URL('scenario.cjs', import.meta.url), 'utf8'),
  'scenario/db.yaml': `host: db.internal\nport: 1\npass: ${SECRET}\njob: echo \${HOME}\nprot: 1\n`,
  'scenario/db.wrong.yaml': '# A typo.\npass: [x]\n',
};

const START = 'db.internal; ConfigError INVALID db.wrong.yaml:2:1; 2';
export const WITH_DISK = `${START}; written and watched`;
export const WITHOUT_DISK = `${START}; ConfigError USAGE; ConfigError WRITE`;

/** The scenario's answer, followed by whatever is wrong with the output of the host's console. */
export function verdictOf(answer, output) {
  const missing = ['logged', 'ConfigWarning', 'ConfigNotice'].filter((word) => !output.includes(word));
  return [
    answer,
    ...missing.map((word) => `did not print ${word}`),
    ...(output.includes(SECRET) ? ['printed the secret'] : []),
  ].join('; ');
}

/** For a program that prints `answer: ` and the answer. */
export function verdictOfOutput(output) {
  return verdictOf(/answer: (.*)/.exec(output)?.[1].trim() ?? `no answer in ${output}`, output);
}
