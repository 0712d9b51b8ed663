// What a newcomer meets first: errors that finish the thought, and a command line that knows the schema.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { createConfig, validate } from 'yamlfold';
import { z } from 'zod';
import { BIN, shell } from '../support/cli.js';
import { failure, open, write } from '../support/jail.js';
import { run, script } from '../support/process.js';
import { project } from '../support/project.js';

describe('the error for a missing key', () => {
  const db = z.object({ host: z.string() });
  it.each([
    ['db:\n  hots: a', { schema: z.object({ db }) }, /db\.hots at .*config\.yaml:2:9 may be a typo for host/],
    ['db:\n  hots: a', { schemas: { db } }, /db\.hots at .*config\.yaml:2:9/],
    [
      'databse: {host: a}',
      { schema: z.object({ database: db }) },
      /databse at .*config\.yaml:1:1 may be a typo for database/,
    ],
    [
      '{}',
      { schema: z.object({ db }), env: { prefix: '', separator: '_', source: { DB_HOTS: 'a' } } },
      /set DB_HOST; DB_HOTS may be a typo/,
    ],
  ])('points to the typo in %j, case %#', (text, options, message) => {
    const { config } = open('config.yaml', { 'config.yaml': text }, options);
    expect(failure(() => validate(config)).message).toMatch(message);
  });

  const stderrOf = (files, call) => {
    const code = `import { z } from 'zod'; const schema = z.object({ token: z.string().meta({ env: 'TOKEN' }) }); yamlfold.validate(yamlfold.${call})`;
    const cwd = project(files);
    return run(process.execPath, script(code), { cwd, env: {} }).stderr.replaceAll(cwd, '/here');
  };
  it.each([
    [{}, "createConfig([], { schema, env: { files: '.env' } })", /set TOKEN; env.files names .env, which is not there/],
    [{}, "createConfig([], { schema, secretsDir: 'keys' })", /set TOKEN; secretsDir names keys, which is not there/],
    [{ 'keys/a': '' }, "createConfig([], { schema, secretsDir: 'keys' })", /set TOKEN, or add the file token to keys/],
    [
      { 'keys/a': '', 'config.yaml': 'dbs: [{}]' },
      "createConfig('config.yaml', { schema: z.object({ dbs: z.array(z.object({ pass: z.string() })) }), secretsDir: 'keys' })",
      /required; add the file dbs\.0\.pass to keys/,
    ],
    [{ '.env': 'TOKEN=t' }, 'createConfig([], { schema })', /set TOKEN; there is a .env that is not read/],
    [{ 'config/a.yaml': '' }, "createConfig('conf')", /the working directory is \/here; did you mean config\?/],
  ])('looks around it: %j, %s', (files, call, message) => {
    expect(stderrOf(files, call)).toMatch(message);
  });

  it('says what the first argument is', () => {
    expect(failure(() => createConfig({ schema: db })).message).toMatch(/pass \[\] first/);
  });
});

describe('the command line', () => {
  const service = (text, more = {}) =>
    shell({
      'package.json': '{ "type": "module", "yamlfold": { "config": "src/config.ts" } }',
      'config.yaml': text,
      'src/config.ts': `import { createConfig, validate } from 'yamlfold'; import { z } from 'zod';
        const db = z.object({ host: z.string(), port: z.number().default(1), password: z.string(), word: z.string().optional().meta({ secret: true }) });
        const schema = z.object({ db, region: z.string().meta({ env: 'REGION' }), url: z.url() });
        export const config = createConfig('config.yaml', { schema, interpolate: true, env: { prefix: '', separator: '_' } });
        validate(config);`,
      ...more,
    });
  const GOOD = 'db: { host: h }\nurl: ${PUBLIC_URL}';

  it.each(['check', 'print'])(
    'prints a missing key above its error, though the advice has that word: %s',
    (command) => {
      const { yamlfold } = service('{}', {
        'keys/.keep': '',
        'src/config.ts': `import { createConfig } from 'yamlfold'; import { z } from 'zod';
        const schema = z.object({ config: z.string(), db: z.object({ pass: z.string() }).prefault({}) });
        export const config = createConfig('config.yaml', { schema, secretsDir: 'keys' });`,
      });
      const { stderr } = yamlfold(command);
      expect(stderr).toMatch(/^\(not set\) {2}config\n {2}error: required.*config\.yaml$/m);
      expect(stderr).toMatch(/^\(not set\) {2}db\.pass\n {2}error: required.*the file db\.pass/m);
    },
  );

  it('prints no heading above an error that names its key itself', () => {
    expect(shell({ 'config.yaml': 'db: { host: h }' }).yamlfold('print db.hots').stderr).toBe(
      'error: db.hots is not set; did you mean db.host?\n',
    );
  });

  it('says when check had no schema', () => {
    expect(shell({ 'config.yaml': 'port: abc' }).yamlfold('check').stderr).toMatch(
      /no schema[^]*--config[^]*package\.json/,
    );
  });

  it('finds the module through package.json, from a subdirectory too, though it throws as it loads', () => {
    const { yamlfold, dir } = service(GOOD);
    expect(yamlfold('docs')).toMatchObject({ status: 0, stdout: expect.stringContaining('`DB_PASSWORD`'), stderr: '' });
    const env = { DB_PASSWORD: 'p', REGION: 'eu', PUBLIC_URL: 'https://shop.example' };
    expect(run(process.execPath, [BIN, 'check'], { cwd: join(dir, 'src'), env }).stdout).toBe(
      '3 sections checked: no problems\n',
    );
  });

  it('prints and explains a config that fails its schema', () => {
    const { yamlfold } = service('db: { host: h, wrod: hunter2 }\nurl: ${PUBLIC_URL}');
    const [explained, printed] = ['explain db.host', 'print'].map((words) => yamlfold(words));
    expect(explained).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/is +h +config.yaml:1:13/),
      stderr: expect.stringMatching(/PUBLIC_URL[^]*set DB_PASSWORD/),
    });
    expect([printed.status, printed.stdout]).toEqual([1, 'db:\n  host: h\n  port: 1\n  wrod: "[redacted]"\n']);
  });

  it('lets check pass without secrets and variables, but with nothing else wrong', () => {
    const { yamlfold, dir } = service(GOOD);
    const check = (env) => yamlfold('check --allow-unset --strict', env);
    expect(yamlfold('check').status).toBe(1);
    expect(check()).toMatchObject({
      status: 0,
      stdout: '3 sections checked: no problems, 3 keys not set\n',
      stderr: expect.stringMatching(/url[^]*db\.password[^]*region/),
    });
    expect(check({ DB_PORT: 'x' }).status).toBe(1);
    for (const text of [GOOD.replace('host: h', ''), GOOD.replace('h }', 'h, password: [] }')]) {
      write(dir, { 'config.yaml': text });
      expect(check().status).toBe(1);
    }
  });

  it('embeds for a module that imports what is still to be written, and leaves no empty file if that fails', () => {
    const imports = "import embedded from './files.js'; import { createConfig } from 'yamlfold';";
    const { yamlfold, dir } = service(GOOD, { 'src/config.ts': `${imports} throw new Error();` });
    expect([yamlfold('embed --out src/files.ts').status, existsSync(join(dir, 'src/files.ts'))]).toEqual([1, false]);
    write(dir, { 'src/config.ts': `${imports} export const config = createConfig('config.yaml', { embedded });` });
    expect(yamlfold('embed --out src/files.ts').status).toBe(0);
    expect(readFileSync(join(dir, 'src/files.ts'), 'utf8')).toContain('host: h');
  });

  it('embeds the locations of its flags though the module does not load', () => {
    const { yamlfold } = service(GOOD, { 'src/config.ts': "import './files.js';" });
    expect(yamlfold('embed --file config.yaml --out src/files.ts').status).toBe(0);
  });
});
