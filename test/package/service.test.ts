// What a service needs after its first year: cwd, drop-in files, renamed keys, TOML, exported variables and validateOrExit.
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createConfig, explain, reload, validate } from 'yamlfold';
import { BIN } from '../support/cli.js';
import { failure, tempDir, write } from '../support/jail.js';
import { run } from '../support/process.js';
import { project } from '../support/project.js';

const FILES = {
  'packages/shop/config.toml': '[web]\naddress = "from-toml"',
  'packages/shop/.env': 'REGION=eu\nSDK_URL=https://${REGION}.example.com\nAPP_WEB_TOKEN=t',
  'packages/shop/conf.d/.keep': '',
  '.env': 'SDK_URL=the-wrong-file',
  'packages/shop/src/config.js': `import { parse } from 'smol-toml';
    import { createConfig, validateOrExit } from 'yamlfold';
    import { z } from 'zod';
    export const config = createConfig(['config.toml', 'conf.d/*.yaml'], {
      cwd: new URL('..', import.meta.url),
      schema: z.object({ web: z.object({ address: z.string(), token: z.string() }) }),
      renamed: { 'web.host': 'web.address' },
      parsers: { '.toml': parse },
      env: { prefix: 'APP', separator: '_', files: '.env', expand: true, export: true },
    });
    validateOrExit(config);`,
  'packages/shop/src/main.js': `import { execFileSync } from 'node:child_process';
    import { renameSync, writeFileSync } from 'node:fs';
    import { watch } from 'yamlfold';
    import { config } from './config.js';
    console.log(config.web.address);
    const watcher = await watch(config);
    const alive = setInterval(() => undefined, 1000);
    watcher.subscribe('web.address', (address) => {
      console.log(address, execFileSync(process.execPath, ['-p', 'process.env.SDK_URL']).toString().trim());
      clearInterval(alive);
    });
    writeFileSync('dropped', '# The operator has an old page.\\nweb:\\n  host: from-operator\\n');
    renameSync('dropped', 'packages/shop/conf.d/50-ops.yaml');`,
};
const startIn = (cwd) => run(process.execPath, ['packages/shop/src/main.js'], { cwd });

it('takes a service through all six', () => {
  const { status, stdout, stderr } = startIn(project(FILES));
  expect([status, stdout]).toEqual([0, 'from-toml\nfrom-operator https://eu.example.com\n']);
  expect(stderr.match(/Config\w+: .*/g)).toEqual([
    expect.stringMatching(/50-ops\.yaml:3:9 +web\.host +this key was renamed/),
  ]);
});

it('exits with 1 and no stack, and prints what check prints', () => {
  const cwd = project({ ...FILES, 'packages/shop/.env': 'APP_WEB_TOKNE=t' });
  const { status, stdout, stderr } = startIn(cwd);
  expect([status, stdout, stderr.match(/error: required/g).length]).toEqual([1, '', 1]);
  const checked = run(process.execPath, [BIN, 'check', '--config', 'packages/shop/src/config.js'], { cwd });
  expect([checked.status, checked.stderr]).toEqual([
    1,
    `${stderr}\n1 section checked: 1 error, 0 warnings, 1 notice\n`,
  ]);
  expect(run(process.execPath, [BIN, 'env', '--config', 'packages/shop/src/config.js'], { cwd }).status).toBe(0);
});

describe('cwd', () => {
  it('is where each relative path starts, except that of a _FILE variable', () => {
    const cwd = tempDir({
      'conf/db.yaml': '{a: 1, b: 1, c: 1}',
      's/db.a': '2',
      '.env': 'DB_B=3\nDB_C_FILE=package.json',
    });
    const config = createConfig('conf', {
      cwd,
      secretsDir: 's',
      env: { prefix: '', separator: '_', files: '.env', source: {} },
      schemas: {},
    });
    write(cwd, { 'conf/db.yaml': '{a: 1, b: 1, c: text}' });
    expect([config.db.a, config.db.b, JSON.parse(config.db.c).name]).toEqual([2, 3, 'yamlfold']);
  });

  it('must exist', () => {
    expect(failure(() => createConfig('conf', { cwd: join(tempDir(), 'none'), optional: true })).code).toBe(
      'DIR_NOT_FOUND',
    );
  });
});

it('exports dotenv lines, which a reload can change or remove, and replaces no other variable', () => {
  const names = ['YF_PORT', 'YF_GONE', 'YF_REAL', 'YF_TAKEN'];
  onTestFinished(() => names.forEach((name) => delete process.env[name]));
  process.env.YF_REAL = 'real';
  const cwd = tempDir({ 'config.yaml': 'yf: {port: 1}', '.env': 'YF_PORT=2\nYF_GONE=x\nYF_REAL=file\nYF_TAKEN=x' });
  const reports = [];
  const onWarning = (report) => reports.push(report);
  const env = { prefix: '', separator: '_', files: '.env', export: true };
  const config = createConfig('config.yaml', { cwd, env, onWarning });
  const exported = () => names.map((name) => process.env[name]);
  expect(exported()).toEqual(['2', 'x', 'real', 'x']);
  validate(config);
  expect([explain(config, 'yf.port')[0].origin.kind, reports]).toEqual(['dotenv', []]);

  process.env.YF_TAKEN = 'by the program';
  write(cwd, { '.env': 'YF_PORT=wrong' });
  expect([failure(() => reload(config)).code, process.env.YF_PORT]).toEqual(['INVALID', '2']);
  write(cwd, { '.env': 'YF_PORT=3' });
  reload(config);
  expect([config.yf.port, exported()]).toEqual([3, ['3', undefined, 'real', 'by the program']]);
});
