// Windows' own build of Node, under Wine. The project is W:\project there.
import { spawnSync } from 'node:child_process';
import { closeSync, existsSync, openSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { project } from '../projects.js';
import { SCENARIO_FILES, verdictOfOutput, WITH_DISK } from './verdict.js';

const SCENARIO = `scenario(yamlfold, z, { location: process.argv[2] }).then((answer) => console.log('answer:', answer));`;

const PROGRAMS = {
  'scenario.cjs': SCENARIO_FILES['scenario.cjs'],
  'required.cjs': `const yamlfold = require('yamlfold'), { z } = require('zod'), scenario = require('./scenario.cjs');
    ${SCENARIO}`,
  'imported.mjs': `import * as yamlfold from 'yamlfold'; import { z } from 'zod'; import scenario from './scenario.cjs';
    ${SCENARIO}`,
  'embedded.mjs': `import { createConfig } from 'yamlfold'; import embedded from './out/files.mjs';
    console.log(createConfig('conf', { embedded }).db.host);`,
  'variables.cjs': `const { createConfig } = require('yamlfold'), { z } = require('zod');
    const marked = z.string().default('unset').meta({ env: 'Marked_Name' });
    const db = z.looseObject({ marked });
    const options = { schemas: { db }, interpolate: true, env: { prefix: 'App', files: 'W:\\\\project\\\\names\\\\.env' } };
    const config = createConfig('W:\\\\project\\\\names\\\\conf', { ...options, secretsDir: 'W:\\\\project\\\\names\\\\secrets' });
    console.log(JSON.stringify(config.db[process.argv[2]]));`,
};

const MODULE = `import { createConfig } from 'yamlfold'; import { z } from 'zod';
  const db = z.object({ host: z.string(), port: z.number(), pool: z.number().default(7) });
  export const config = createConfig('W:\\\\project\\\\my app\\\\conf', { schemas: { db } });`;

const DB = '# The database.\nhost: db.internal\nport: 1 # by default\n';

/** These are written with CRLF. */
const TEXTS = {
  'my app/conf/db.yaml': DB,
  'my app/conf/db.prod.yaml': 'port: 2\n',
  'my app/conf/db.wrong.yaml': '# A typo.\nport: soon\n',
  'my app/config.mjs': MODULE,
  'my app/config.ts': `${MODULE}\nexport enum Level { Low }`,
  'edited/db.yaml': DB,
  'conf/db.yaml': 'host: embedded\n',
  'names/conf/db.yaml': 'port: 1\nhost: a\nuser: a\npass: a\ntoken: a\nurl: db://${Db_Name:-unset}\n',
  'names/.env': '# A comment.\napp_Db__Host=from-dotenv\nAPP_DB__USER="from-dotenv"\n',
  'names/secrets/db.pass': 'from-the-directory\n',
  'names/token.txt': 'from-the-file\n',
};

const withCrlf = (text) => text.replaceAll('\n', '\r\n');
const mapFiles = (files, change) => Object.fromEntries(Object.entries(files).map(change));

/** The scenario edits its files, so each run has a copy. */
function scenarioIn(folder, convert = (text) => text) {
  const files = Object.entries(SCENARIO_FILES).filter(([name]) => name.startsWith('scenario/'));
  const withLocal = [...files, ['scenario/db.local.yaml', '# This machine.\nport: 1\n']];
  return Object.fromEntries(withLocal.map(([name, text]) => [`${folder}/${name}`, convert(text)]));
}

function missingProgram() {
  const { WINDOWS_NODE } = process.env;
  if (!WINDOWS_NODE) return "set WINDOWS_NODE to the path of Windows' node.exe; .ci/run shows how to install it";
  if (!existsSync(WINDOWS_NODE)) return `WINDOWS_NODE is ${WINDOWS_NODE}, which does not exist`;
  if (spawnSync('wine', ['--version']).status !== 0) return "wine does not run; install Debian's wine and wine64";
}

/** Makes a new Windows in which the parent of `dir` is W:, and returns a function that runs Node there. */
function startWindows(dir) {
  const home = project('wine', {});
  const node = resolve(process.env.WINDOWS_NODE);
  const { PATH, HOME } = process.env;
  const env = { PATH, HOME, WINEPREFIX: join(home, 'prefix'), WINEDEBUG: '-all', WINEDLLOVERRIDES: 'mscoree,mshtml=' };

  function wine(args, variables) {
    // Node under Wine cannot open a Unix pipe, so its output goes to a file.
    const log = join(home, 'output.txt');
    const file = openSync(log, 'w');
    const options = { cwd: dir, env: { ...env, ...variables }, stdio: ['ignore', file, file], timeout: 180_000 };
    const { status, error } = spawnSync('wine', args, options);
    closeSync(file);
    if (error) throw error;
    return { status, output: readFileSync(log, 'utf8') };
  }

  // This must come before the listener that removes the scratch directory.
  process.prependListener('exit', () => spawnSync('wineserver', ['-k'], { env }));
  for (const args of [
    ['wineboot', '-i'],
    ['winecfg', '-v', 'win10'],
  ]) {
    const { status, output } = wine(args);
    if (status !== 0) throw new Error(`${args.join(' ')} exited with ${status}: ${output}`);
  }
  symlinkSync(dirname(dir), join(env.WINEPREFIX, 'dosdevices/w:'));

  return (args, variables) => {
    const { status, output } = wine([node, ...args], variables);
    return status === 0 ? output : `exit ${status}: ${output}`;
  };
}

/** Each check, with what it must give. */
export function windowsChecks(tarball) {
  let node, dir;
  try {
    const missing = missingProgram();
    if (missing) throw new Error(missing);
    const files = {
      ...PROGRAMS,
      ...mapFiles(TEXTS, ([name, text]) => [name, withCrlf(text)]),
      ...scenarioIn('required'),
      ...scenarioIn('imported'),
      ...scenarioIn('crlf', withCrlf),
    };
    dir = project('drive/project', files, [tarball, 'zod@4']);
    node = startWindows(dir);
  } catch (error) {
    return [['Windows', () => Promise.reject(error), 'a start']];
  }

  const read = (name) => readFileSync(join(dir, name), 'utf8');
  const scenario = (program, location) => verdictOfOutput(node([program, location]));
  const cli = (...args) => node(['W:\\project\\node_modules\\yamlfold\\dist\\cli.js', ...args]);
  const inApp = (...args) => cli(...args, '--dir', 'W:\\project\\my app\\conf');
  const valueOf = (key, variables) => () => JSON.parse(node(['variables.cjs', key], variables));

  const checks = [
    ['the platform', () => node(['-p', 'process.platform + " " + process.cwd()']), 'win32 W:\\project\n'],
    ['the scenario, by require', () => scenario('required.cjs', 'W:\\project\\required\\scenario'), WITH_DISK],
    ['the scenario, by import', () => scenario('imported.mjs', 'W:\\project\\imported\\scenario'), WITH_DISK],
    [
      'the scenario, which keeps CRLF',
      () => `${scenario('required.cjs', 'w:\\project\\crlf\\scenario\\')}|${read('crlf/scenario/db.local.yaml')}`,
      `${WITH_DISK}|# This machine.\r\nport: 2\r\n`,
    ],

    ['yamlfold check', () => inApp('check').split('\n')[0], '1 section checked: no problems'],
    ['yamlfold get', () => inApp('get', 'db.port', '--profile', 'prod'), '2\n'],
    [
      'yamlfold explain',
      () => inApp('explain', 'db.port', '--profile', 'prod'),
      'db.port\n  is   2  my app\\conf\\db.prod.yaml:1:7\n  over 1  my app\\conf\\db.yaml:3:7\n',
    ],
    [
      'yamlfold print',
      () => cli('print', '--file', 'W:\\project\\my app\\conf\\db.yaml'),
      'host: db.internal\nport: 1\n',
    ],
    [
      'yamlfold set, which keeps CRLF',
      () => cli('set', 'db.port', '5', '--to', 'base', '--dir', 'W:\\project\\edited') + read('edited/db.yaml'),
      `Set db.port in edited\\db.yaml\n${withCrlf(DB.replace('1', '5'))}`,
    ],
    [
      'yamlfold embed',
      () => {
        const written = cli('embed', '--dir', 'W:\\project\\conf', '--out', 'W:\\project\\out\\files.mjs');
        // Without the folder, only the module can give the value.
        rmSync(join(dir, 'conf'), { recursive: true });
        return written + node(['embedded.mjs']);
      },
      'Wrote W:\\project\\out\\files.mjs\nembedded\n',
    ],
    ['yamlfold env', () => inApp('env', '--env-prefix', 'APP').match(/^\w+=/gm)?.join(), 'APP_DB__HOST=,APP_DB__PORT='],
    ...['config.mjs', 'config.ts'].map((name) => [
      `yamlfold --config ${name}`,
      () => cli('get', 'db.pool', '--config', `W:\\project\\my app\\${name}`),
      '7\n',
    ]),
    [
      'yamlfold check, for GitHub',
      () => cli('check', '--config', 'W:\\project\\my app\\config.mjs', '--profile', 'wrong', '--format', 'github'),
      'exit 1: ::error file=my app/conf/db.wrong.yaml,line=2,col=7::db.port: expected number, received string\n',
    ],

    ['a prefix and a name in mixed case', valueOf('port', { aPP_db__Port: '9' }), 9],
    ['an env mark in mixed case', valueOf('marked', { mARKED_name: 'set' }), 'set'],
    ['${Name} in mixed case', valueOf('url', { dB_nAME: 'shop' }), 'db://shop'],
    ['a dotenv file with CRLF and mixed case', valueOf('host'), 'from-dotenv'],
    ['a variable over a dotenv line in another case', valueOf('user', { app_db__user: 'set' }), 'set'],
    ['secretsDir', valueOf('pass'), 'from-the-directory'],
    ['a _FILE variable', valueOf('token', { App_Db__Token_File: 'W:\\project\\names\\token.txt' }), 'from-the-file'],
  ];
  return checks.map(([title, ...rest]) => [`Windows, ${title}`, ...rest]);
}
