// Code files and node-config's interface, beside the real versions 3 and 5. Each runs in a process of its own.
import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createConfig, edit, explain, override, reload, validate, watch } from 'yamlfold';
import { asNodeConfig, fromNodeConfig } from 'yamlfold/node-config';
import { z } from 'zod';
import { shell } from '../../support/cli.js';
import { failure, tempDir, write } from '../../support/jail.js';
import { native } from '../../support/platform.js';
import { output, ROOT, run } from '../../support/process.js';

const OURS = "(({ asNodeConfig, fromNodeConfig }) => asNodeConfig(fromNodeConfig()))(require('yamlfold/node-config'))";
const VERSIONS = [
  ['3', "require('config3')"],
  ['5', "require('config')"],
];

/** What `probe` makes of the config, printed with its functions and instances. */
function printed(config, dir, probe, env = {}) {
  const code = `const config = ${config};
    const plain = (value) => value?.constructor === Object || value === config
      ? Object.fromEntries(Object.entries(value).filter(([, each]) => each !== undefined).sort().map(([key, each]) => [key, plain(each)]))
      : typeof value === 'function' ? value() : value;
    const failure = (action) => { try { action(); } catch (error) { return error.message; } };
    console.log(require('node:util').inspect((${probe})(config), { depth: null }));`;
  return output(process.execPath, ['-e', code], {
    env: { NODE_CONFIG_DIR: dir, ALLOW_CONFIG_MUTATIONS: 'y', HOST: 'web', ...env },
  });
}

function project(files, source = {}, options = {}) {
  const dir = tempDir(files);
  const warnings = [];
  const config = fromNodeConfig({
    dir,
    env: { source },
    onWarning: ({ message }) => warnings.push(message),
    ...options,
  });
  return { dir, config, warnings };
}

describe.each(VERSIONS)('beside node-config %s', (version, theirs) => {
  const expectSame = (files, probe, env) => {
    const dir = tempDir(files);
    expect(printed(OURS, dir, probe, env)).toBe(printed(theirs, dir, probe, env));
  };

  it.each([{}, { NODE_ENV: 'prod' }, { NODE_ENV: 'prod', DB_URL: 'set', PORT: '81' }])(
    'gives the values of code files, with %j',
    (env) => {
      const files = {
        'shared.cjs': 'exports.hosts = ["a", "b"];',
        'default.js': `module.exports = { port: 80, db: { url: 'test', pool: { max: 5 }, hosts: require('./shared.cjs').hosts },
        gone: { a: 1 }, make: () => 'made', pattern: /a+/gi, since: new Date(0), text: '\${HOME}' };`,
        'default.json': '{"db": {"pool": {"min": 1}}}',
        'prod.cjs': 'module.exports = { db: { url: process.env.DB_URL, hosts: ["c"] }, gone: undefined };',
        'local.js':
          'Object.defineProperty(exports, "__esModule", { value: true }); exports.default = { compiled: true };',
        'custom-environment-variables.js': 'module.exports = { port: { __name: "PORT", __format: "json" } };',
        ...(version === '5' && {
          'web.mjs': 'export default { esm: true };',
          'web-prod.js': 'module.exports = () => ({ called: true });',
        }),
      };
      expectSame(files, 'plain', env);
    },
  );

  it.each([
    `(c) => [c.get('db.hosts.1'), c.get('db.hosts.length'), c.get(['a.b']), c.get('db').get('pool.max'), c.db.pool.has('max'), c.get('none'), c.get('rule.has')]`,
    `(c) => [c.has('db.x'), c.has('none'), c.has('none.x'), c.has('a.b'), c.has(), c.has('db.hosts[0]'), Object.keys(c.db), JSON.stringify(c.db)]`,
    `(c) => [failure(() => c.get('db.x')), failure(() => c.db.get('x.y')), failure(() => c.get()), failure(() => c.get(''))]`,
    `(c) => { c.db.pool.max = 9; c.fresh = { a: 1 }; return [c.get('db.pool.max'), c.get('fresh.a'), plain({ ...c })]; }`,
    `(c) => [plain(c.util.toObject()), c.util.toObject(c.db), c.util.getEnv('NODE_ENV'), c.util.getEnv('HOSTNAME'), c.util.getEnv('OTHER')]`,
    `(c) => c.util.getConfigSources().map(({ name, original, parsed }) => [name, original, plain(parsed)])`,
  ])('answers %s', (probe) => {
    const base = { db: { hosts: ['a', 'b'], pool: { max: 5 } }, 'a.b': 1, none: null, rule: { has: 'data' } };
    expectSame({ 'default.json': JSON.stringify(base), 'prod.json': '{"n": 1}' }, probe, {
      NODE_ENV: 'prod',
      NODE_CONFIG: '{"m": 1}',
    });
  });

  it('has the same utilities for data', () => {
    // Version 5 keeps these in a module of their own.
    const probe = `(c) => {
      const util = c.util.extendDeep ? c.util : require('config/lib/util.js').Util;
      const [source, target] = [{ a: { list: [1], at: new Date(0) }, b: undefined }, { a: { list: [2, 3], n: 1 }, b: 1, c: { d: 1 } }];
      const copy = util.cloneDeep(source);
      util.setPath(target, ['x', 'y'], 1);
      util.setPath(target, ['z'], null);
      return [copy, copy.a.at === source.a.at, util.extendDeep(target, source, { c: { e: 2 } }) === target, target, target.a.list === source.a.list];
    }`;
    expectSame({ 'default.json': '{"a": 1}' }, probe);
  });

  it.each([[{ NODE_ENV: 'qa' }], [{ NODE_ENV: 'local' }], [{ NODE_APP_INSTANCE: '7' }], [{ NODE_ENV: 'prod' }], [{}]])(
    'warns, and in strict mode fails, for %j',
    (given) => {
      const dir = tempDir({ 'default.json': '{"a": 1}', 'prod.json': '{}' });
      const outcomes = (config) =>
        ['', 'true'].map((strict) => {
          const { status, stderr } = run(process.execPath, ['-e', config], {
            env: { ...given, NODE_CONFIG_DIR: dir, NODE_CONFIG_STRICT_MODE: strict },
          });
          return [status, stderr !== ''];
        });
      expect(outcomes(OURS)).toEqual(outcomes(theirs));
    },
  );
});

describe('a code file', () => {
  it('may be TypeScript, and only then loads jiti', () => {
    const probe = `(c) => [c.get('level'), Object.keys(require.cache).some((file) => file.includes('jiti'))].join()`;
    const typed = {
      'level.ts': 'export enum Level { Low = 1 }',
      'default.ts':
        "import { Level } from './level';\nconst config: { level: Level } = { level: Level.Low };\nexport default config;",
    };
    expect(
      [typed, { 'default.mjs': 'export const level = 2;' }].map((files) => printed(OURS, tempDir(files), probe)),
    ).toEqual(["'1,true'\n", "'2,false'\n"]);
  });

  it('is the origin of its values, which are not expanded, cached or edited', () => {
    const cache = tempDir();
    const { config, dir } = project(
      { 'default.js': 'module.exports = { a: "${X}", n: 1 };' },
      {},
      { interpolate: true, cache },
    );
    expect(explain(config, 'a')).toEqual([
      { path: 'a', value: '${X}', origin: { kind: 'file', file: join(dir, 'default.js') }, shadowed: [] },
    ]);
    expect(failure(() => edit(config, 'n', (file) => file.set('', 2), { to: 'base' })).code).toBe('WRITE');
    expect(readdirSync(cache)).toEqual([]);
    edit(config, 'n', (file) => file.set('', 2));
    expect(explain(config, 'n')[0].origin.file).toBe(join(dir, 'local.yaml'));
  });

  it.each([
    ['\nthrow new TypeError("hunter2");', /default\.js:2 +the file threw TypeError/],
    ['require("not-installed");', /needs not-installed/],
    ['module.exports = { a: { b: require("config3/defer").deferConfig(() => 1) } };', /a\.b .*defer values/],
    ['module.exports = { a: require("config3/raw").raw({}) };', /a .*raw values/],
    ['module.exports = { a: Promise.reject(new Error("hunter2")) };', /a .*async values/],
    ['module.exports = ({ defer }) => ({ a: defer(() => 1) });', /defer values/],
    ['require("config/defer");', /defer values/],
  ])('is refused for %j', (text, message) => {
    const { config, dir } = project({ 'default.js': text, 'node_modules/config/index.js': '' });
    symlinkSync(join(ROOT, 'node_modules/config3'), join(dir, 'node_modules/config3'), 'junction');
    const error = failure(() => config.a);
    expect([error.code, error.message, error.stack.includes('hunter2')]).toEqual([
      'READ',
      expect.stringMatching(message),
      false,
    ]);
  });

  it.each([
    ['default.cjs', (n) => `module.exports = { n: ${n} };`],
    ['default.mjs', (n) => `export default { n: ${n} };`],
    ['default.ts', (n) => `export default { n: ${n} as number };`],
  ])('runs again when it changes: %s', async (name, textOf) => {
    const { config, dir } = project({ [name]: textOf(1) });
    const watcher = await watch(config);
    onTestFinished(() => watcher.close());
    const changed = new Promise((resolve) => watcher.subscribe('n', resolve));
    write(dir, { [name]: textOf(2) });
    expect(await changed).toBe(2);
  });

  it('runs again for a variable or a file that it requires, and not otherwise', () => {
    const { config, dir } = project({
      'part.cjs': 'exports.n = 1;',
      'default.cjs': 'module.exports = { n: require("./part.cjs").n, v: process.env.V, f() {} };',
    });
    validate(config);
    const changed = () => reload(config).map(({ path }) => path);
    expect(changed()).toEqual([]);
    write(dir, { 'part.cjs': 'exports.n = 2;' });
    expect(changed()).toEqual(['f', 'n']);
    vi.stubEnv('V', 'set');
    expect([changed(), config.v]).toEqual([['f', 'v'], 'set']);
  });

  it('is never run by createConfig', () => {
    expect(failure(() => createConfig(join(tempDir({ 'c.js': 'throw 1;' }), 'c.js')).a).code).toBe('SYNTAX');
  });

  it('serves the command line', () => {
    const { yamlfold } = shell({ 'config/default.ts': 'export default { db: { pass: "hunter2", hook(): void {} } };' });
    expect(
      ['print', 'explain db.hook', 'check --strict'].map((words) => yamlfold(`${words} --node-config`).stdout),
    ).toEqual([
      'db:\n  pass: "[redacted]"\n  hook: "[Function: hook]"\n',
      native('db.hook\n  is   "[Function: hook]"  config/default.ts\n'),
      '1 section checked: no problems\n',
    ]);
  });
});

it.each([
  ['production', 'prod'],
  ['stag', 'staging'],
])('suggests a shorter or longer name for the environment %s', (NODE_ENV, file) => {
  const { warnings } = project({ 'default.json': '{}', [`${file}.json`]: '{}' }, { NODE_ENV });
  expect(warnings).toEqual([`no file has the environment ${NODE_ENV}; did you mean ${file}?`]);
});

it('warns once of runtime.json and of an environment with no file', () => {
  const { config, warnings } = project(
    { 'default.json': '{}', 'prod.json': '{}', 'runtime.json': '{"a": 1}' },
    { NODE_ENV: 'prdo' },
  );
  const expected = [
    'no file has the environment prdo; did you mean prod?',
    expect.stringMatching(/runtime\.json .*ignored/),
  ];
  expect(warnings).toEqual(expected);
  validate(config);
  expect(warnings).toEqual(expected);
});

describe('asNodeConfig', () => {
  it('validates any config, and shares no later change with it', () => {
    const dir = tempDir({ 'db.yaml': 'pool: {max: 5}' });
    expect(failure(() => asNodeConfig(createConfig(dir, { schemas: { db: z.string() } }))).code).toBe('INVALID');
    const config = createConfig(dir);
    const copy = asNodeConfig(config);
    override(config, { db: { pool: { min: 1 } } });
    copy.db.pool.max = 9;
    expect([copy.db.pool, config.db.pool]).toEqual([{ max: 9 }, { max: 5, min: 1 }]);
    expect(copy.util.getConfigSources()).toMatchObject([
      { name: join(dir, 'db.yaml'), parsed: { db: { pool: { max: 5 } } } },
    ]);
  });

  it('takes a stub of get', () => {
    const copy = asNodeConfig(project({ 'default.json': '{"a": 1}' }).config);
    const spy = vi.spyOn(copy, 'get').mockReturnValue(2);
    const stubbed = copy.get('a');
    spy.mockRestore();
    expect([stubbed, copy.get('a'), Object.keys(copy)]).toEqual([2, 1, ['a']]);
  });

  it('makes a number of a long integer, and warns if that loses digits', () => {
    const { config, warnings } = project({ 'default.yaml': 'round: 100000000000000000\nid: 812345678901234567' });
    expect([{ ...asNodeConfig(config) }, warnings]).toEqual([
      { round: 1e17, id: Number(812345678901234567n) },
      [expect.stringMatching(/yaml:2:5 +id .*loses digits/)],
    ]);
  });

  it("refuses each other member of node-config's util by name", () => {
    const dir = tempDir({ 'default.json': '{"a": 1}' });
    const names = VERSIONS.flatMap(([, theirs]) => {
      const probe = `({ util }) => [util, Object.getPrototypeOf(util)].filter((each) => each !== Object.prototype).flatMap(Object.getOwnPropertyNames).join(' ')`;
      return printed(theirs, dir, probe).match(/\w+/g);
    });
    const { util } = asNodeConfig(fromNodeConfig({ dir, env: { source: {} } }));
    const others = names.filter(
      (name) => !/^(?:constructor|util|get|has)$/.test(name) && !Object.keys(util).includes(name),
    );
    expect(others.length).toBeGreaterThan(20);
    for (const name of others)
      expect(failure(() => util[name]())).toMatchObject({ code: 'USAGE', message: expect.stringContaining(name) });
  });
});
