// Dotenv files and YAML as people type them.
import { execFileSync, spawn } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { reload } from 'yamlfold';
import { z } from 'zod';
import { failure, tempDir } from '../../support/jail.js';
import { isWindows, needsUnix } from '../../support/platform.js';
import { quietValue, service, started } from '../../support/service.js';

const schema = z.object({ v: z.string().default('default') });
const required = z.object({ v: z.string() });

it.each([
  ['V=p@ss#word', 'p@ss', /ends at its #/],
  ['V=#FF0000', 'default', /ends at its #/],
  ['V="abc', '"abc', /does not close it/],
  ['V="a","b"', 'a","b', /first and the last quote/],
])('reads %s as before, with a notice that has the line and not the text', (line, v, message) => {
  const { value, warnings, notices } = started({ schema, dotenv: `# first\n${line}\n` });
  expect([value, warnings, notices]).toEqual([{ v }, [], [expect.stringMatching(message)]]);
  expect(notices[0]).toMatch(/^\.env:2\b/);
  expect(notices[0]).not.toMatch(/p@ss|word|FF0000|abc/);
});

it.each([
  ['V="p@ss#word"', 'p@ss#word'],
  ['V=a # comment', 'a'],
  ['V= # comment', 'default'],
  ['V="a" # "b"', 'a'],
  [`V='["a","b"]'`, '["a","b"]'],
  ['V="one\ntwo"', 'one\ntwo'],
  ['V=a\nV=${V},b', 'a,b'],
  ["V='${HOST:=x}'", '${HOST:=x}'],
])('has nothing to say about %j', (dotenv, v) => {
  expect(quietValue({ schema, dotenv })).toEqual({ v });
});

it.each(['v: #00cc00', 'v: &Zebra9'])('gives a notice to add quotes for %s', (yaml) => {
  const { value, warnings, notices } = started({ schema, yaml: `${yaml}\n` });
  expect([value, warnings, notices]).toEqual([
    { v: 'default' },
    [],
    [expect.stringMatching(/^config\.yaml:1.*quotes/)],
  ]);
  expect(notices[0]).not.toMatch(/00cc00|Zebra9/);
});

it.each(['v: # a comment\n', 'v: #comment\n  text\n', 'v: &a\nw: *a\n', 'v: "#00cc00"\n'])(
  'is quiet about %j',
  (yaml) => {
    expect(quietValue({ yaml })).toHaveProperty('v');
  },
);

it.each(['${HOST:=x}', '${HOST:x}', '${env:HOST}', '${ HOST }'])('reports %s as it does in YAML', (text) => {
  // Only the way to escape a reference differs.
  const reportOf = (setup) => {
    const made = service({ schema, ...setup });
    started(made);
    return [...made.warnings, ...made.notices].map(({ name, issues }) => [
      name,
      issues[0].message.replace('$${', '\\${'),
    ]);
  };
  const inYaml = reportOf({ yaml: `v: "${text}"`, interpolate: true });
  expect([inYaml.length, reportOf({ dotenv: `V=${text}` })]).toEqual([1, inYaml]);
});

describe('an expansion that fails', () => {
  it('is one issue for a required key', () => {
    const error = failure(() => started({ schema: required, dotenv: 'V=pa$word' }));
    expect([error.code, error.issues.length, error.issues[0].origin.line]).toEqual(['UNRESOLVED', 1, 1]);
  });

  it('is one issue past the limit', () => {
    const lines = Array.from({ length: 40 }, (_, index) => `A${index + 1}=\${A${index}}\${A${index}}`);
    const dotenv = ['A0=x', ...lines, 'V=${A40}'].join('\n');
    const error = failure(() => started({ schema: required, dotenv }));
    expect([error.code, error.issues.length]).toEqual(['LIMIT', 1]);
  });

  it.each([
    ['a dotenv file', (text) => ({ dotenv: `V=${text}` })],
    ['YAML', (text) => ({ yaml: `v: "${text}"`, interpolate: true })],
  ])('does not overflow the stack with 150,000 references in one default, in %s', (_, setupOf) => {
    const setup = { schema: required, source: { A: 'x' }, ...setupOf(`\${NONE:-${'${A}'.repeat(150_000)}}`) };
    expect(started(setup).value.v).toHaveLength(150_000);
  });
});

describe.skipIf(process.env.EMBEDDED)('what is no regular file', () => {
  function pipeWith(text) {
    needsUnix('mkfifo');
    const pipe = join(tempDir(), 'pipe');
    execFileSync('mkfifo', [pipe]);
    const writer = spawn('sh', ['-c', 'printf %s "$0" > "$1"', text, pipe]);
    onTestFinished(() => writer.kill());
    return pipe;
  }

  it.each([
    ['a dotenv file', () => ({ env: { files: pipeWith('V=piped\n') } })],
    ['the target of _FILE', () => ({ source: { V_FILE: pipeWith('piped\n') } })],
  ])('is read once and kept, if it is a named pipe for %s', (_, setup) => {
    const { config, value } = started({ schema, ...setup() });
    config.clear();
    expect([value, config.v, reload(config), config.v]).toEqual([{ v: 'piped' }, 'piped', [], 'piped']);
  });

  it("is skipped, if it is /dev/null or Python's directory", () => {
    needsUnix('/dev/null');
    expect(quietValue({ schema, env: { files: '/dev/null' } })).toEqual({ v: 'default' });
    expect(quietValue({ schema, files: { '.env/pyvenv.cfg': '' } })).toEqual({ v: 'default' });
  });

  it('is an error, if it is a device with no end', () => {
    needsUnix('/dev/zero');
    expect(failure(() => started({ schema, env: { files: '/dev/zero' } })).code).toBe('READ');
  });
});

it.each(['.env.local', '.env.prod'])('says how to list %s, which lies beside the dotenv file', (name) => {
  const setup = { schema, profile: 'prod', dotenv: 'V=a', files: { [name]: 'V=b' } };
  const result = started(setup);
  // A backslash would be an escape in the code that the notice suggests.
  const start = isWindows ? `${result.dir.replaceAll('\\', '/')}/` : '';
  expect(result).toMatchObject({
    value: { v: 'a' },
    notices: [expect.stringContaining(`files: ['${start}.env', '${start}${name}']`)],
  });
});

it.each([
  ['a:\n  msg: "one\n  two"\n', 3],
  ['a:\n  list: [\n  one,\n  two\n  ]\n', 3],
])('says which line to indent in %j', (yaml, line) => {
  const { code, message } = failure(() => service({ yaml }).config.a.msg);
  expect([code, message]).toEqual([
    'SYNTAX',
    expect.stringMatching(new RegExp(`indent.*line ${line}|line ${line}.*indent`)),
  ]);
  expect(message).not.toMatch(/not closed/);
});
