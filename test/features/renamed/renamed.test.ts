import { join } from 'node:path';
import { inspect } from 'node:util';
import { describe, expect, it } from 'vitest';
import { createConfig, edit, explain, fetchSources, override, reload, snapshot } from 'yamlfold';
import { z } from 'zod';
import { shell } from '../../support/cli.js';
import { failure, jail, open, write } from '../../support/jail.js';
import { service, started } from '../../support/service.js';

const renamed = { 'web.host': 'web.address' };
const web = z.object({ address: z.string(), port: z.number().default(80) });

/** The same sections as one whole file or as a directory. A key of `layers` is the suffix of a file's name. */
function inLayout(location, layers, options) {
  const files = Object.entries(layers).flatMap(([suffix, sections]) =>
    location === '.'
      ? Object.entries(sections).map(([name, value]) => [`${name}${suffix}.yaml`, JSON.stringify(value)])
      : [[`config${suffix}.yaml`, JSON.stringify(sections)]],
  );
  return open(location, Object.fromEntries(files), options);
}

describe.each(['.', 'config.yaml'])('in %s', (location) => {
  describe.each([
    ['no schema', () => ({})],
    ['schemas', (schemas) => ({ schemas })],
    ['one schema', (schemas) => ({ schema: z.strictObject(schemas) })],
  ])('with %s', (_, using) => {
    const start = (layers, options, schemas = { web }) =>
      started(inLayout(location, layers, { ...using(schemas), ...options }));

    it('lets an old key in a higher layer win, and keeps its origin', () => {
      const { config, warnings } = start(
        { '': { web: { address: 'new' } }, '.prod': { web: { host: 'old' } } },
        { renamed, profile: 'prod' },
      );
      expect(warnings).toEqual([
        expect.stringMatching(/\.prod\.yaml:1:\d+ +web\.host +this key was renamed to web\.address/),
      ]);
      expect(explain(config, 'web.address')).toMatchObject([
        {
          value: 'old',
          origin: { file: expect.stringMatching(/\.prod\.yaml$/), line: 1 },
          shadowed: [{ value: 'new' }],
        },
      ]);
      expect(config.has('web.host')).toBe(false);
    });

    it('lets the new key win in one layer, and warns of each use', () => {
      const { value, warnings } = start(
        { '': { web: { host: 'a' } }, '.local': { web: { address: 'b', host: 'c' } } },
        { renamed },
      );
      expect([value.web.address, warnings.length]).toEqual(['b', 2]);
    });

    it('moves a key or a section to another section, along a chain', () => {
      const options = { renamed: { 'http.host': 'server.host', server: 'web', ...renamed } };
      const layers = {
        '': { web: { address: 'base', port: 1 }, server: { port: 2 } },
        '.local': { http: { host: 'local' } },
      };
      const { value, warnings } = start(layers, options);
      expect([value, warnings.length]).toEqual([{ web: { address: 'local', port: 1 } }, 2]);
      expect(start({ '': { server: { host: 'h', port: 3 } } }, options).value).toEqual({
        web: { address: 'h', port: 3 },
      });
    });
  });

  it('follows a reload, an edit and an override', () => {
    const options = { renamed: { 'old.host': 'web.address' }, schemas: { web }, interpolate: true };
    const { config, dir } = inLayout(location, { '': { old: { host: 'a', url: '${web.address}' } } }, options);
    expect([config.web.address, config.old.url]).toEqual(['a', 'a']);
    edit(config, 'old', (file) => file.set('host', 'b'), { to: 'base' });
    expect([config.web.address, config.old.url]).toEqual(['b', 'b']);
    write(
      dir,
      location === '.'
        ? { 'old.yaml': 'url: x', 'web.yaml': 'address: c' }
        : { 'config.yaml': 'old: {url: x}\nweb: {address: c}' },
    );
    expect(reload(config).map(({ path }) => path)).toEqual(['old.url', 'web.address']);
    override(config, { web: { address: 'd' } });
    expect(config.web.address).toBe('d');
  });
});

describe.each([
  ['', '_'],
  ['APP_', '_'],
  ['APP_', '__'],
])('with the prefix %j and the separator %s', (prefix, separator) => {
  const nameOf = (...words) => prefix + words.join(separator);
  const schema = z.object({ web: web.extend({ hostName: z.string().optional() }) });
  const setup = {
    schema,
    yaml: 'web: {address: file}',
    env: { prefix, separator },
    renamed: { ...renamed, 'old.port': 'web.port' },
  };

  it.each([
    ['a variable', { source: { [nameOf('WEB', 'HOST')]: 'old' } }],
    ['a dotenv line', { dotenv: `${nameOf('WEB', 'HOST')}=old` }],
    [
      'a _FILE variable',
      { files: { f: 'old' }, source: (dir) => ({ [`${nameOf('WEB', 'HOST')}_FILE`]: join(dir, 'f') }) },
    ],
    ['JSON', { source: { [nameOf('WEB')]: '{"host": "old"}' } }],
    ['a secret file', { files: { 'secrets/web.host': 'old' } }],
    ['a secret file with the name of a variable', { files: { [`secrets/${nameOf('WEB', 'HOST')}`]: 'old' } }],
    ['--set', { argv: ['--set', 'web.host=old'] }],
  ])('covers %s', (_, input) => {
    expect(started({ ...setup, ...input })).toMatchObject({
      value: { web: { address: 'old' } },
      warnings: [expect.stringMatching(/web\.host +this key was renamed to web\.address/)],
      notices: [],
    });
  });

  it('converts across sections, prefers the new name, and leaves a longer name alone', () => {
    const source = {
      [nameOf('OLD', 'PORT')]: '5',
      [nameOf('WEB', 'HOST')]: 'old',
      [nameOf('WEB', 'ADDRESS')]: 'new',
      [nameOf('WEB', 'HOST_NAME')]: 'n',
    };
    expect(started({ ...setup, source }).value).toEqual({ web: { address: 'new', port: 5, hostName: 'n' } });
  });
});

it.each([{ files: { 'old.yaml': 'host: x' } }, { values: { 'old.host': 'x' } }, { variables: { OLD_HOST: 'x' } }])(
  'covers a source with %j',
  async (data) => {
    const sources = [{ name: 'store', secret: true, fetch: async () => data }];
    const made = service({ schema: z.strictObject({ web }), renamed: { 'old.host': 'web.address' }, sources });
    await fetchSources(made.config);
    expect(started(made)).toMatchObject({
      value: { web: { address: 'x' } },
      warnings: [expect.stringMatching(/store.*renamed/)],
    });
    expect(inspect(made.config)).toContain('[redacted]');
  },
);

it('keeps a secret hidden under a new name that does not sound secret', () => {
  const { config } = jail({ 'db.yaml': 'password: hunter2' }, { renamed: { 'db.password': 'db.word' } });
  expect([snapshot(config.db), inspect(config.db)]).toEqual([{ word: 'hunter2' }, "{ word: '[redacted]' }"]);
});

it('may change only the spelling', () => {
  const setup = { yaml: 'db: {max_size: 1}', renamed: { 'db.max_size': 'db.maxSize' } };
  expect(started(setup).value).toEqual({ db: { maxSize: 1 } });
  expect(started({ ...setup, yaml: 'db: {maxSize: 1}', source: { DB_MAX_SIZE: '2' } })).toMatchObject({
    value: { db: { maxSize: 2 } },
    warnings: [],
  });
});

it.each([{ a: 'b', b: 'a' }, { a: 'a.b' }, { a: 'a' }, { a: 'b.x', 'b.x.y': 'a.y' }, { 'a.*': 'b' }, { a: 5 }])(
  'refuses %j',
  (option) => {
    expect(failure(() => createConfig([], { defaults: {}, renamed: option })).code).toBe('USAGE');
  },
);

it('is listed by docs, and fails check --strict', () => {
  const { yamlfold } = shell({
    'config.yaml': 'web: {host: x}',
    'config.js': `import { createConfig } from 'yamlfold'; export default createConfig('config.yaml', { renamed: ${JSON.stringify(renamed)} });`,
  });
  const { stdout } = yamlfold('docs --config config.js');
  expect([stdout, stdout]).toEqual([
    expect.stringContaining('| `web.host` | `web.address` |'),
    expect.stringContaining('| `web.address` | string'),
  ]);
  expect([yamlfold('check --config config.js').status, yamlfold('check --strict --config config.js').status]).toEqual([
    0, 1,
  ]);
});
