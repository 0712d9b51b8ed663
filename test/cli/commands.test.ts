import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { BIN, shell } from '../support/cli.js';
import { isWindows, native, needsUnix } from '../support/platform.js';
import { ROOT, run } from '../support/process.js';

const files = {
  'conf/db.yaml': 'host: a\nport: 1 # usual\nid: 812345678901234567\npass: hunter1\nhosts: [x]\n',
  'conf/db.prod.yaml': 'port: 2\npass: hunter2\nssl: true\n',
  'conf/db.test.yaml': 'port: 3\n',
};
const app = `import { createConfig } from 'yamlfold';
  import { z } from 'zod';
  const port: number = 9;
  const db = z.object({ host: z.string(), port: z.number().max(port), timeout: z.number().default(30), id: z.any(), pass: z.any(), hosts: z.any() });
  export const config = createConfig('conf', { schemas: { db }, env: { prefix: 'APP' } });
  setInterval(() => undefined, 1000);`;
const ok = (stdout) => ({ status: 0, stdout, stderr: '' });

it.each([
  ['print', 'db:\n  host: a\n  port: 1\n  id: 812345678901234567\n  pass: "[redacted]"\n  hosts:\n    - x\n'],
  ['print db.pass --reveal', 'hunter1\n'],
  [
    'print db --format json',
    '{\n  "host": "a",\n  "port": 1,\n  "id": 812345678901234567,\n  "pass": "[redacted]",\n  "hosts": [\n    "x"\n  ]\n}\n',
  ],
  ['--profile prod print db.pass --format flat', native('db.pass = [redacted]  # conf/db.prod.yaml:2:7\n')],
  ['get db.pass', 'hunter1\n'],
  ['get db.hosts', '[\n  "x"\n]\n'],
  ['get db.port --profile prod --profile test', '3\n'],
  ['get db.timeout --config app.ts', '30\n'],
  ['get db.port --config app.ts --profile test', '7\n'],
  [
    'explain db.port --profile prod --env-prefix APP',
    native('db.port\n  is   7  APP_DB__PORT\n  over 2  conf/db.prod.yaml:1:7\n  over 1  conf/db.yaml:2:7\n'),
  ],
  ['check --config app.ts', '1 section checked: no problems\n'],
  ['check --config app.ts --format github', ''],
  ['diff prod', '- db.port = 1\n+ db.port = 2\n- db.pass = [redacted]\n+ db.pass = [redacted]\n+ db.ssl = true\n'],
  [
    'diff prod test --reveal',
    '- db.port = 2\n+ db.port = 3\n- db.pass = hunter2\n+ db.pass = hunter1\n- db.ssl = true\n',
  ],
  ['--version', `${JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).version}\n`],
])('%s', (words, stdout) => {
  expect(shell({ ...files, 'app.ts': app }).yamlfold(words, { APP_DB__PORT: '7' })).toEqual(ok(stdout));
});

it.each([
  ['prnt', 2, /Did you mean print/],
  ['print --revael', 2, /Did you mean --reveal/],
  ['print --format xml', 2, /yaml, json, flat/],
  ['get', 2, /missing required argument/],
  ['get db[', 2, /malformed/],
  ['get db.prot', 1, /did you mean db.port/],
  ['print bd', 1, /no section/],
  ['explain db.none', 1, /not set/],
  ['print --dir none', 1, /no such directory/],
  ['diff bad', 1, /db.bad.yaml:1:\d/],
  ['diff local', 2, /local/],
  ['check --config none.ts', 2, /does not exist/],
  ['check --config empty.js', 2, /must export/],
  ['check --config broken.ts', 1, /does not load/],
  ['set db.port hunter2', 1, /expected a number/],
  ['set db.port 10 --config app.ts', 1, /Too big/],
  ['set dbb.port 1', 1, /did you mean db.port/],
  ['set db 1', 2, /a key in a section/],
  ['types --check', 2, /--out/],
  ['types', 1, /db.bad.yaml/],
  ['schema', 1, /db.bad.yaml/],
  ['env', 2, /--env-prefix/],
])('%s exits with %i', (words, status, message) => {
  const more = { 'app.ts': app, 'empty.js': '', 'broken.ts': 'const', 'conf/db.bad.yaml': 'pass: "hunter2' };
  const result = shell({ ...files, ...more }).yamlfold(words);
  expect(result).toEqual({ status, stdout: '', stderr: expect.stringMatching(message) });
  expect(result.stderr).not.toMatch(/hunter|\n +at /);
});

it('has an example in the help of every command', () => {
  const { yamlfold } = shell({});
  const commands = [...yamlfold('--help').stdout.matchAll(/^ {2}(?!help|yamlfold)([a-z]+)/gm)].map(([, name]) => name);
  expect(commands).toHaveLength(11);
  for (const name of commands)
    expect(yamlfold([name, '--help'])).toEqual(ok(expect.stringContaining(`\n  yamlfold ${name} `)));
});

it('falls back to config/, takes several directories, and interpolates', () => {
  const { yamlfold } = shell({ 'config/db.yaml': 'a: ${X}\nb: 1', 'more/db.yaml': 'b: 2' });
  expect(yamlfold('get db.a --interpolate', { X: 'x' })).toEqual(ok('x\n'));
  expect(yamlfold('get db.b --dir config --dir more')).toEqual(ok('2\n'));
});

it.each([
  ['app.mjs', "import { createConfig } from 'yamlfold'; export default createConfig('other');"],
  ['app.cjs', "module.exports = require('yamlfold').createConfig('other');"],
  ['app.cts', "exports.config = require('yamlfold').createConfig('other' as string);"],
])('finds the config in %s', (name, text) => {
  expect(shell({ [name]: text, 'other/db.yaml': 'a: 1' }).yamlfold(['get', 'db.a', '--config', name])).toEqual(
    ok('1\n'),
  );
});

it('gives explain as JSON, redacted', () => {
  const [leaf] = JSON.parse(shell(files).yamlfold('explain db.pass --format json --profile prod').stdout);
  expect(leaf).toMatchObject({
    path: 'db.pass',
    value: '[redacted]',
    origin: { line: 2 },
    shadowed: [{ value: '[redacted]' }],
  });
});

describe('check', () => {
  const broken = {
    'app.ts': app,
    'conf/db.yaml': 'hots: a\nport: 10\nid: 1\npass: 1\nhosts: 1',
    'conf/db.prod.yaml': '',
    'conf/a,b.yaml': '"50%\\n::x": [',
  };

  it('lists every problem in one run', () => {
    expect(shell(broken).yamlfold('check --config app.ts --profile prdo')).toEqual({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(
        /a,b.yaml.*not closed.*db.host.*required.*db.yaml:2:7.*db.hots.*did you mean host.*did you mean prod.*2 sections checked: 3 errors, 2 warnings/s,
      ),
    });
  });

  it('fails on a warning only with --strict', () => {
    const { yamlfold } = shell(files);
    const [lax, strict] = ['', ' --strict'].map((flag) => yamlfold(`check --profile prdo --format json${flag}`));
    expect([lax.status, strict.status]).toEqual([0, 1]);
    expect(JSON.parse(strict.stdout)).toMatchObject({ ok: false, issues: [{ severity: 'warning' }] });
  });

  it('writes annotations in which text stays text', () => {
    const { yamlfold } = shell({
      'conf/a,b.yaml': '\n"50%\\n::x": ${X:?one%}',
      'conf/c.yaml': 'a: "${X:?two\\n::error::x}"',
    });
    expect(yamlfold('check --format github --interpolate').stdout.split('\n')).toEqual([
      '::error file=conf/a%2Cb.yaml,line=2,col=13::["a,b"]["50%25\\n::x"]: ${X} is not set: one%25',
      '::error file=conf/c.yaml,line=1,col=4::c.a: ${X} is not set: two%0A::error::x',
      '',
    ]);
  });
});

it('sets a value with the type of its key', () => {
  const { dir, yamlfold } = shell({ ...files, 'app.ts': app });
  expect(yamlfold(['set', 'db.host', '007', '--comment', 'Why.'])).toEqual(
    ok(native('Set db.host in conf/db.local.yaml\n')),
  );
  yamlfold('set db.hosts a,b');
  yamlfold('set db.timeout -5 --config app.ts');
  expect(readFileSync(join(dir, 'conf/db.local.yaml'), 'utf8')).toBe(
    '# Why.\nhost: "007"\nhosts:\n  - a\n  - b\ntimeout: -5\n',
  );
  expect(yamlfold('set db.port 5 --to base --profile prod').stderr).toMatch(/db.prod.yaml:1:7.*still wins/s);
  expect(readFileSync(join(dir, 'conf/db.yaml'), 'utf8')).toBe(files['conf/db.yaml'].replace('1 #', '5 #'));
});

it('leaves quietly when its reader does', () => {
  needsUnix('bash and head');
  const { dir } = shell({ 'conf/db.yaml': `a: ${'x'.repeat(500_000)}` });
  const result = run('bash', ['-o', 'pipefail', '-c', '"$0" "$1" print | head -c 3', process.execPath, BIN], {
    cwd: dir,
  });
  expect(result).toEqual(ok('db:'));
});

it.runIf(isWindows || run('script', ['-qec', 'true', '/dev/null']).status === 0)(
  'uses colour on a terminal, but not under NO_COLOR',
  () => {
    needsUnix('a terminal made by script');
    const { dir } = shell(files);
    const hasColour = (env) =>
      run('script', ['-qec', `"${process.execPath}" "${BIN}" diff prod`, '/dev/null'], {
        cwd: dir,
        env: { PATH: process.env.PATH, ...env },
      }).stdout.includes('\x1b[');
    expect([hasColour({}), hasColour({ NO_COLOR: '1' })]).toEqual([true, false]);
  },
);

it('prints a value that looks like the start of a document on one line', () => {
  expect(shell({ 'config.yaml': 'a: "---"' }).yamlfold('print --format flat').stdout).toBe(
    'a = "---"  # config.yaml:1:4\n',
  );
});

it('says that schemas need no generated types', () => {
  const { yamlfold } = shell({
    'conf/notes.txt': '',
    'app.js': `import { createConfig } from 'yamlfold'; import { z } from 'zod';
      export default createConfig('conf', { schemas: { db: z.object({}) } });`,
  });
  expect(yamlfold('types --config app.js')).toEqual({
    status: 0,
    stdout: '',
    stderr: expect.stringContaining('already give the types'),
  });
});
