import { delimiter, join } from 'node:path';
import { Load, Util } from 'config/lib/util.js';
import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { dump, edit, explain, reload, snapshot, validate } from 'yamlfold';
import { fromNodeConfig } from 'yamlfold/node-config';
import { z } from 'zod';
import { shell } from '../../support/cli.js';
import { failure, tempDir, write } from '../../support/jail.js';
import { output } from '../../support/process.js';

function project(files, source = {}, options = {}) {
  const dir = tempDir(files);
  return { dir, config: fromNodeConfig({ dir, env: { source }, ...options }) };
}

const VARIABLES = [
  'NODE_ENV',
  'NODE_CONFIG_ENV',
  'NODE_CONFIG_DIR',
  'NODE_APP_INSTANCE',
  'NODE_CONFIG',
  'HOST',
  'HOSTNAME',
  'S',
  'J',
  'N',
  'B',
];

/** What node-config's own loader gives. Its entry point does just this, but only once in a process. */
function theirs(source) {
  for (const name of VARIABLES) vi.stubEnv(name, source[name]);
  const load = Load.fromEnvironment();
  return Util.toObject(
    load.scan(source.NODE_CONFIG ? [{ name: '$NODE_CONFIG', config: JSON.parse(source.NODE_CONFIG) }] : []),
  );
}

it('gives the values of node-config for any project', () => {
  const keyed = (value) => fc.dictionary(fc.constantFrom('a', 'b', 'c'), value, { noNullPrototype: true });
  const scalar = fc.oneof(fc.integer(), fc.boolean(), fc.constantFrom(null, '', 'x // y', '1.10', "it's", '${S}', 1.5));
  const tree = keyed(fc.oneof(scalar, fc.array(scalar, { maxLength: 2 }), keyed(fc.oneof(scalar, keyed(scalar)))));
  const variable = fc.constantFrom(
    'S',
    'UNSET',
    ...[
      ['J', 'json'],
      ['J', 'yaml'],
      ['N', 'number'],
      ['B', 'boolean'],
    ].map(([__name, __format]) => ({ __name, __format })),
  );
  const stems = [
    'default',
    'prod',
    'eu',
    'development',
    'web',
    'web-prod',
    'web.example',
    'web.example-eu',
    'local',
    'local-prod',
    'local-eu',
  ];
  const writers = {
    yaml: (value) => dump(value).replaceAll(': null', ':'),
    yml: (value) => dump(value),
    json: (value) => JSON.stringify(value),
    jsonc: (value) => `// A comment.\n${JSON.stringify(value, null, '\t').replace(/\n\}$/, ', /* "last" */\n}')}`,
    json5: (value) =>
      JSON.stringify(value)
        .replace(/"([abc])":/g, '$1:')
        .replaceAll('"1.10"', "'1.10'"),
  };
  const file = (stem, content) =>
    fc.tuple(fc.constantFrom('one', 'two'), stem, fc.constantFrom(...Object.keys(writers)), content);
  const files = fc.tuple(
    fc.array(
      file(
        fc.tuple(fc.constantFrom(...stems), fc.constantFrom('', '', '-1')).map((parts) => parts.join('')),
        tree,
      ),
      { minLength: 6, maxLength: 24 },
    ),
    fc.array(file(fc.constant('custom-environment-variables'), keyed(fc.oneof(variable, keyed(variable)))), {
      maxLength: 2,
    }),
  );
  const maybe = (...values) => fc.constantFrom(undefined, '', ...values);
  const source = fc.record({
    NODE_ENV: maybe('prod', 'prod,eu', 'eu,prod'),
    NODE_CONFIG_ENV: maybe('eu'),
    NODE_APP_INSTANCE: maybe('1'),
    NODE_CONFIG: fc.option(
      tree.map((value) => JSON.stringify(value)),
      { nil: undefined, freq: 2 },
    ),
    HOST: maybe('web'),
    HOSTNAME: maybe('web.example'),
    S: maybe('5', 'text'),
    J: maybe('{"a": [1], "c": null}', 'null', '"s"', '7'),
    N: maybe('1e3', '0x10'),
    B: maybe('true', 'yes'),
  });

  const property = fc.property(files, source, (given, variables) => {
    const texts = given
      .flat()
      .map(([folder, stem, extension, value]) => [`${folder}/${stem}.${extension}`, writers[extension](value)]);
    const dir = tempDir({ 'one/notes.txt': '', ...Object.fromEntries(texts) });
    const source = { ...variables, NODE_CONFIG_DIR: ['one', 'two'].map((name) => join(dir, name)).join(delimiter) };
    expect(snapshot(fromNodeConfig({ env: { source }, onWarning() {} }))).toStrictEqual(theirs(source));
  });
  fc.assert(property, { seed: Number(process.env.FUZZ_SEED ?? 9), numRuns: Number(process.env.FUZZ_RUNS ?? 200) });
});

it("agrees with node-config's entry point, which also reads the command line", () => {
  const dir = tempDir({ 'default.yaml': 'a: 1\nb: 1\nc: 1', 'qa.json': '{"b": 2}' });
  const code = `console.log(JSON.stringify([require('config').util.toObject(), require('yamlfold/node-config').fromNodeConfig()]))`;
  const args = ['-e', code, '--', 'app', `--NODE_CONFIG_DIR=${dir}`, '--NODE_ENV=qa', '--NODE_CONFIG={"c": 3}'];
  expect(JSON.parse(output(process.execPath, args))).toEqual(Array(2).fill({ a: 1, b: 2, c: 3 }));
});

it('keeps a long integer exact, has origins in JSON with comments, and lets a schema type a variable', () => {
  const files = {
    'default.json': "// Why.\n{id: 812345678901234567, /* x */ 'n': -0x10,\n port: 1}",
    'custom-environment-variables.yml': 'port: PORT',
  };
  const { config, dir } = project(files, { PORT: '2' }, { schemas: { port: z.number() } });
  expect(snapshot(config)).toEqual({ id: 812345678901234567n, n: -16, port: 2 });
  expect(explain(config, 'port')).toMatchObject([
    {
      origin: { kind: 'env', name: 'PORT' },
      shadowed: [{ origin: { file: join(dir, 'default.json'), line: 3, column: 8 } }],
    },
  ]);
  expect(project(files, { PORT: '2' }).config.port).toBe('2');
});

it.each([
  [{ 'default.xml': '' }, {}, /default\.xml +node-config would load this file/],
  [{ 'local.toml': '' }, {}, /local\.toml/],
  [{ 'default.json': '{\n  "a": hunter2}' }, {}, /default\.json:2:8 +this is not valid JSON/],
  [{}, { NODE_CONFIG: '{hunter2' }, /^NODE_CONFIG +expected a JSON object/],
  [
    { 'custom-environment-variables.yaml': 'a: {__name: A, __format: json}' },
    { A: '{hunter2' },
    /^A +a +.*__format: json/,
  ],
  [
    { 'custom-environment-variables.yaml': 'a: {__name: A, __format: number}' },
    { A: 'hunter2' },
    /^A +a +.*__format: number/,
  ],
  [
    { 'custom-environment-variables.yaml': 'a: {__name: A, __format: toml}' },
    { A: 'hunter2' },
    /variables\.yaml:1:26 +a\.__format/,
  ],
  [{ 'custom-environment-variables.yaml': 'a: 5' }, {}, /variables\.yaml:1:4 +a +expected the name/],
])('refuses %j with %j', (files, source, expected) => {
  const { message } = failure(() => validate(project(files, source).config));
  expect([expected.test(message), message.includes('hunter2')], message).toEqual([true, false]);
});

it('is an ordinary config: it reloads, and edits local or default', () => {
  const { config, dir } = project({ 'default.json': '{"db": {"port": 1}}', 'development.yaml': 'name: a' });
  edit(config, 'db', (file) => file.set('port', 2));
  edit(config, 'db', (file) => file.set('host', 'h'), { to: 'base' });
  expect(theirs({ NODE_CONFIG_DIR: dir })).toEqual({ db: { port: 2, host: 'h' }, name: config.name });
  write(dir, { 'development.yaml': 'name: b', 'local.json': '// Mine.\n{db: {port: 2}}' });
  expect(reload(config)).toEqual([{ path: 'name', before: 'a', after: 'b' }]);
  expect(failure(() => edit(config, 'db', (file) => file.set('port', 3))).message).toMatch(/only plain JSON/);
  expect(failure(() => fromNodeConfig({ dir, profile: 'x' })).code).toBe('USAGE');
});

it('serves every command, and is suggested where a directory looks like it', () => {
  const { yamlfold } = shell({
    'config/default.yaml': 'port: 1',
    'config/production.yaml': 'port: 2',
    'config/custom-environment-variables.yaml': 'port: PORT',
  });
  const printed = (words, env) => yamlfold(`${words} --node-config`, env).stdout;
  expect(printed('explain port', { NODE_ENV: 'production', PORT: '3' })).toMatch(
    /"3" +PORT\n.*2 +config[\\/]production\.yaml:1:7/,
  );
  expect(printed('diff production')).toBe('- port = 1\n+ port = 2\n');
  expect([printed('check --strict'), printed('env'), printed('types', { PORT: '3' })]).toEqual([
    '1 section checked: no problems\n',
    expect.stringContaining('# port (number)\nPORT='),
    expect.stringContaining('port: number;'),
  ]);
  expect(yamlfold('check').stderr).toContain('pass --node-config');
});
