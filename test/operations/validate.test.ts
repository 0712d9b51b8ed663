import { describe, expect, it } from 'vitest';
import { validate } from 'yamlfold';
import { z } from 'zod';
import { jail } from '../support/jail.js';
import { native } from '../support/platform.js';

function warningsOf(files, options = {}) {
  const { config, warnings, dir } = jail(files, options);
  validate(config);
  return warnings.map(({ message }) => message.replace(native(`${dir}/`), ''));
}

const schemas = { mysql: z.object({ port: z.number().default(1) }) };
const env = (source) => ({ env: { prefix: 'APP', source } });
const base = { 'a.yaml': 'port: 1\npool: {maxSize: 2}' };
const interpolated = (text) => [
  { 'a.yaml': `port: 1\nx: ${text}` },
  { interpolate: true, env: { source: { REGION: 'eu' } } },
];

describe('a setting that has no effect', () => {
  it.each([
    [{ 'MySQL.yaml': 'port: 2' }, { schemas }, /^MySQL\.yaml:1:1 .*did you mean mysql\?/],
    [{ 'mysq1.yaml': 'port: 2' }, { schemas }, /did you mean mysql\?/],
    [{ 'mysql.yaml': 'port: 2', 'myslq.local.yaml': 'port: 3' }, {}, /^myslq\.local\.yaml.*did you mean mysql\?/],
    [{ 'mysql.json': '{"port": 2}' }, { schemas }, /^mysql\.json .*extension: '\.json'/],
    [{ ...base, 'a.Local.yaml': '' }, {}, /^a\.Local\.yaml .*did you mean local\?/],
    [{ ...base, 'a.locl.yaml': '' }, {}, /did you mean local\?/],
    [
      { ...base, 'a.prod.yaml': '', 'b.yaml': '', 'b.Prod.yaml': '' },
      { profile: 'prod' },
      /^b\.Prod\.yaml .*did you mean prod\?/,
    ],
    [base, env({ APP_A_PORT: '2' }), /^APP_A_PORT .*did you mean APP_A__PORT\?/],
    [base, env({ APP_A_POOL__MAX_SIZE: '2' }), /did you mean APP_A__POOL__MAX_SIZE\?/],
    [base, env({ APP_A__POOL_MAX_SIZE: '2' }), /did you mean a\.pool\.maxSize\?/],
    [base, env({ APP_A__PROT: '2' }), /^APP_A__PROT +a\.prot .*did you mean a\.port\?/],
    [{ ...base, 'a.local.yaml': 'prot: 2' }, {}, /^a\.local\.yaml:1:7 .*did you mean a\.port\?/],
    [{ ...base, 'a.local.yaml': 'pool: {max_size: 2}' }, {}, /did you mean a\.pool\.maxSize\?/],
    [{ ...base, 'a.local.yaml': 'a:\n  port: 2' }, {}, /^a\.local\.yaml:1:1 +a\.a .*top level/],
    [{ 'a.yaml': 'pool:\n  min:1\n  max:2' }, {}, /^a\.yaml:2:3 +a\.pool .*a space must follow/],
    [{ ...base, 'a.local.yaml': 'pool:\n  maxSize:3' }, {}, /a space must follow/],
    [...interpolated('${HOST:hunter2}'), /^a\.yaml:2:4 .*\$\{HOST:-default\}/],
    [...interpolated('${a.port:80}'), /\$\{a\.port:-default\}/],
    [...interpolated('${env:HOST}'), /write \$\{HOST\}/],
    [...interpolated('${ HOST }'), /remove the spaces/],
    [...interpolated('${a.m.${REGION}}'), /cannot hold another reference/],
    [{ 'a.json': '{}' }, {}, /gives no section; .*extension: '\.json'/],
    [{ 'sub/a.yaml': '' }, {}, /gives no section; .*subdirectories/],
    [base, { secrets: ['a.prot'] }, /a\.prot in secrets matches nothing; did you mean a\.port\?/],
    [base, { notSecret: ['a.*.min'] }, /a\.\*\.min in notSecret matches nothing/],
  ])('is a warning: %j, %#', (files, options, expected) => {
    const warnings = warningsOf(files, options);
    expect(warnings).toEqual([expect.stringMatching(expected)]);
    expect(warnings.join()).not.toContain('hunter2');
  });

  it.each([
    [{ 'mssql.yaml': 'dsn: x' }, { schemas }],
    [{ ...base, 'a.dev.yaml': '', 'a.prod1.yaml': '', 'a.prod2.yaml': '' }, { profile: 'prod1' }],
    [base, env({ APP_A_PORT: 'tcp://10.0.0.1:80', APP_VERSION: '1', APP_A__DEBUG: '1' })],
    [base, { env: { prefix: 'APP', aliases: { APP_A_PORT: 'a.port' }, source: { APP_A_PORT: '2' } } }],
    [
      { 'a.yaml': '{host: a, port: 1, user: u, zoneA: z}', 'a.local.yaml': '{host2: b, sort: s, users: [], zoneB: y}' },
      {},
    ],
    [{ 'a.yaml': 'scopes: read:user write:repo\nurl:\n  http://h\nat:\n  localhost:80' }, {}],
    interpolated('$${HOST:x} ${{ a.b }} ${hydra:cwd} $HOME'),
    [
      {},
      {
        schemas: { a: z.object({ m: z.record(z.string(), z.object({ k: z.string() })).optional() }) },
        secrets: ['a.m.*.k'],
      },
    ],
  ])('is not suspected in %j', (files, options) => {
    expect(warningsOf(files, options)).toEqual([]);
  });
});
