import { expect, it } from 'vitest';
import { ConfigError, validate } from 'yamlfold';
import { z } from 'zod';
import { shell } from '../support/cli.js';
import { jail, tempDir } from '../support/jail.js';
import { run, script } from '../support/process.js';

const SCRIPT = { 'job.yaml': 'command: echo ${HOME}' };

it('does not fail a program whose onWarning throws', () => {
  const onWarning = (warning) => {
    throw warning;
  };
  const { config, notices } = jail(SCRIPT, { onWarning });
  expect([config.job.command, notices]).toEqual(['echo ${HOME}', []]);
  validate(config);
  expect(notices).toEqual([expect.any(ConfigError)]);
  expect(notices[0]).toMatchObject({
    name: 'ConfigNotice',
    message: expect.stringMatching(/interpolate: true, or false/),
  });
  expect(Object.keys(notices[0].issues[0])).toEqual(['message', 'path', 'origin']);
});

it('goes to process.emitWarning by default', () => {
  const code = 'yamlfold.validate(yamlfold.createConfig(process.argv[1]))';
  const { status, stderr } = run(process.execPath, script(code, tempDir(SCRIPT)));
  expect([status, stderr]).toEqual([0, expect.stringMatching(/ConfigNotice: .*job\.yaml:1:10/)]);
});

it('is printed by check, which passes even with --strict', () => {
  const { yamlfold } = shell({ 'conf/job.yaml': SCRIPT['job.yaml'] });
  expect(yamlfold('check --strict')).toMatchObject({
    status: 0,
    stdout: '1 section checked: no problems, 1 notice\n',
    stderr: expect.stringMatching(/job\.yaml:1:10 +job\.command\n +notice: /),
  });
  expect(JSON.parse(yamlfold('check --strict --format json').stdout)).toMatchObject({
    ok: true,
    issues: [{ severity: 'notice', path: 'job.command' }],
  });
});

const FORTY = Array.from({ length: 40 }, (_, index) => `k${index}: \${NAME_${index}}`).join('\n');

it('gives one report for a mistake that is made 40 times, with every issue in it', () => {
  const { config, notices, warnings } = jail({ 'a.yaml': FORTY }, { schemas: { a: z.object({}) } });
  validate(config);
  for (const reports of [notices, warnings]) {
    expect(reports.map(({ issues }) => issues.length)).toEqual([40]);
    expect(reports[0].message).toMatch(/^\S+a\.yaml:1:5 .*; the same goes for 39 more, such as \S+a\.yaml:2:5, /);
  }
});

it('groups them in the text of check, and lists each one for a machine', () => {
  const { yamlfold } = shell({ 'conf/a.yaml': FORTY });
  expect(yamlfold('check').stderr.match(/notice:.*/g)).toEqual([expect.stringContaining('39 more')]);
  expect(JSON.parse(yamlfold('check --format json').stdout).issues).toHaveLength(40);
});
