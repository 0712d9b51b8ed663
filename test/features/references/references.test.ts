import { describe, expect, it } from 'vitest';
import { explain } from 'yamlfold';
import { z } from 'zod';
import { failure, jail, load, tempDir, write } from '../../support/jail.js';
import { node } from '../../support/process.js';

const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');

describe('interpolate', () => {
  const U = 'it\'s "x" # y\n${A}';
  const options = { interpolate: true, env: { prefix: 'APP', source: { A: 'a', EMPTY: '', N: '5', U } } };

  it.each([
    ['${A}-${N}', 'a-5'],
    ['${N}', '5'],
    ['${U}', U],
    ['${NO:-d} ${EMPTY:-d} ${NO-d} [${EMPTY-d}]', 'd d d []'],
    ['${NO:-${NEITHER:-${A}}}', 'a'],
    ['${NO:-{"a": {}}}', '{"a": {}}'],
    ['${NO-db.internal}', 'db.internal'],
    ['${A:-${UNSET}}', 'a'],
    ['pa$$w0rd$x $A ${ ${} ${1} $', 'pa$$w0rd$x $A ${ ${} ${1} $'],
    ['${{ a.b }} $${A} $$${A}', '${{ a.b }} ${A} $${A}'],
    ['${db.port}', 5432],
    ['v${db.version}:${db.port}', 'v1.10:5432'],
    ['${db.pool}', { max: 'a' }],
    ['${db.same.max} ${db.hosts[1]} ${db.hosts.0} ${db["a.b"]}', 'a y x 1'],
    ['${db.none:-d}', 'd'],
  ])('expands %s', (template, expected) => {
    const base = 'port: 5432\nversion: 1.10\npool: {max: "${A}"}\nsame: ${db.pool}\nhosts: [x, y]\na.b: 1\n';
    expect(load(`v: ${JSON.stringify(template)}\n${base}`, '', options).v).toEqual(expected);
  });

  it('does nothing unless asked', () => {
    expect(load('v: ${HOME}')).toEqual({ v: '${HOME}' });
  });

  it('ignores comments, keys, replaced values and runtime values', () => {
    const { config } = jail({ 'db.yaml': '# ${NO}\na: ${NO}\n${A}: 1', 'db.local.yaml': 'a: 1' }, options);
    config.runtime.db.b = '${NO}';
    expect(config.db).toEqual({ a: 1, '${A}': 1, b: '${NO}' });
  });

  it('types the text by the schema, else by the value that it replaces', () => {
    const schemas = { db: z.object({ a: z.number(), b: z.boolean(), c: z.number().default(3) }) };
    expect(load('a: ${N}\nb: ${NO:-yes}\nc: ${EMPTY}', '', { ...options, schemas })).toEqual({ a: 5, b: true, c: 3 });
    expect(load('a: 1\nb: 1\nc: 1', 'a: ${N}\nb: ${EMPTY}\nc: ${N}px', options)).toEqual({ a: 5, b: 1, c: '5px' });
    expect(failure(() => load('a: 1', 'a: ${A}', options)).message).toMatch(
      /db.local.yaml:1:4 \(A\) +db.a +expected a number/,
    );
  });

  it('types a variable by the reference that it replaces', () => {
    const env = { prefix: 'APP', source: { APP_DB__B: '2', APP_DB__C: '3' } };
    expect(load('a: 1\nb: ${db.a}\nc: ${db.none}', '', { interpolate: true, env })).toEqual({ a: 1, b: 2, c: '3' });
  });

  it.each([
    ['a: ${UNSET}', /db.yaml:1:4 +db.a +\$\{UNSET\} is not set/],
    ['a: ${EMPTY:?ask the team}', /is empty: ask the team/],
    ['port: 1\na: ${db.prot}', /db.yaml:2:4.*did you mean \$\{db.port\}/],
    ['a: ${none.x}', /is not set/],
    ['a: ${db.b}\nb: x${db.a}', /db.yaml:1:4.*cycle/],
    ['a:\n  b: ${db.a}', /cycle/],
    ['a: [1]\nb: x${db.a}', /inside a string/],
    ['a: ${X}\nb: ${Y}', /2 problems/],
  ])('refuses %j', (text, message) => {
    expect(failure(() => load(text, '', options))).toMatchObject({
      code: 'UNRESOLVED',
      message: expect.stringMatching(message),
    });
  });

  it.each([
    ['strings', `a0: xx\n${lines(60, (i) => `a${i + 1}: \${db.a${i}}\${db.a${i}}`)}`, /fileBytes/],
    ['lists', `a0: [1]\n${lines(60, (i) => `a${i + 1}: ["\${db.a${i}}", "\${db.a${i}}"]`)}`, /limits.values/],
    ['defaults', `a: ${'${X:-'.repeat(5000)}${'}'.repeat(5000)}`, /nest/],
  ])('refuses %s that grow without bound', (_, text, message) => {
    expect(failure(() => load(text, '', options))).toMatchObject({
      code: 'LIMIT',
      message: expect.stringMatching(message),
    });
  });

  it('follows a chain longer than the call stack', () => {
    expect(load(`${lines(10_000, (i) => `a${i}: \${db.a${i + 1}}`)}\na10000: 1`, '', options).a0).toBe(1);
  });

  it('follows the sections that it refers to, and parses no others', () => {
    const files = {
      'web.yaml': 'url: ${api.url}/x\nback: 1',
      'api.yaml': 'url: ${db.host}:${db.port}\nb: ${bad.x}',
      'db.yaml': 'host: a\nn: ${web.back}',
      'bad.yaml': '[',
    };
    const schemas = { db: z.looseObject({ port: z.number().default(1) }) };
    const { config, dir } = jail(files, { interpolate: true, schemas });
    const { web } = config;
    expect([web.url, config.db.n]).toEqual(['a:1/x', 1]);
    config.runtime.db.port = 2;
    expect(config.get('web.url')).toBe('a:2/x');
    write(dir, { 'db.yaml': 'host: b' });
    expect(web.url).toBe('a:2/x');
    config.db.clear();
    expect(web.url).toBe('b:2/x');
  });
});

describe('inherit', () => {
  const options = { inherit: true };

  it.each([
    ['b: {x: 1, y: {p: 1}}\nh: {inherit: b, y: {q: 2}}', 'b: {x: 5}', { x: 5, y: { p: 1, q: 2 } }],
    ['h: {inherit: m, c: 3}\nm: {inherit: all/b, b: 2}\nall: {b: {a: 1}}', '', { a: 1, b: 2, c: 3 }],
    ['b: {y: {p: 1}}\nm: {inherit: b, y: {q: 2}}\nh: {inherit: m/y}', '', { p: 1, q: 2 }],
    ['h: {b: {x: 1}, c: {inherit: h/b}}', '', { b: { x: 1 }, c: { x: 1 } }],
    ['b: [1, [2]]\nh: {inherit: b/1}', '', [2]],
    [
      'b: {x: 1, l: [1], m: {p: 1}}\nh: {inherit: b, x: !reset , l: !append [2], m: !override {q: 1}}',
      '',
      { l: [1, 2], m: { q: 1 } },
    ],
    ['b: {x: 1}\nh: {inherit: b, y: 1}', 'h: {inherit: null}', { y: 1 }],
  ])('resolves %j under %j', (base, local, expected) => {
    expect(load(base, local, options).h).toEqual(expected);
  });

  it('is an ordinary key unless asked', () => {
    expect(load('h: {inherit: b}')).toEqual({ h: { inherit: 'b' } });
  });

  it('lets variables and overrides reach an heir, and explains what it inherited', () => {
    const env = { prefix: 'APP', source: { APP_DB__H__MAX_SIZE: '2', APP_DB__H__L__1: 'c' } };
    const { config } = jail({ 'db.yaml': 'b: {maxSize: 1, n: 1, l: [a, b]}\nh: {inherit: b}' }, { ...options, env });
    config.runtime.db.b.n = 5;
    expect(config.db.h).toEqual({ maxSize: 2, n: 5, l: ['a', 'c'] });
    expect(explain(config, 'db.h.maxSize')[0].shadowed).toMatchObject([{ value: 1, origin: { line: 1 } }]);
  });

  it.each([
    ['a: {inherit: b}\nb: {inherit: a}', /db.yaml:1:14.*cycle/],
    ['a: {b: {inherit: a}}', /cycle/],
    ['base: {}\na: {inherit: bsae}', /db.yaml:2:14 +db.a.inherit.*did you mean base/],
    ['a: {inherit: [b]}', /expected a path/],
  ])('refuses %j', (text, message) => {
    expect(failure(() => load(text, '', options))).toMatchObject({
      code: 'UNRESOLVED',
      message: expect.stringMatching(message),
    });
  });

  it('takes a long line of heirs, but not one that doubles', () => {
    expect(load(`${lines(10_000, (i) => `a${i}: {inherit: a${i + 1}}`)}\na10000: {x: 1}`, '', options).a0).toEqual({
      x: 1,
    });
    const doubling = `a0: {x: 1}\n${lines(60, (i) => `a${i + 1}: {l: {inherit: a${i}}, r: {inherit: a${i}}}`)}`;
    expect(failure(() => load(doubling, '', options)).code).toBe('LIMIT');
  });
});

it.each([
  [{ SSL: '1' }, ['h?ssl=true', 'x']],
  [{ SSL: '' }, ['h', 'x']],
  [{}, ['h', '']],
])('expands :+ and + as Compose does, with %j', (source, expected) => {
  expect(load('- h${SSL:+?ssl=true}\n- ${SSL+x}', undefined, { interpolate: true, env: { source } })).toEqual(expected);
});

it('finds a variable in any letter case on Windows', () => {
  const code = `Object.defineProperty(process, 'platform', { value: 'win32' });
    const env = { prefix: 'APP', aliases: { PORT: 'db.b' }, source: { Path: 'p', Port: 'q', App_Db__C: 'r' } };
    console.log(Object.values(yamlfold.createConfig(process.argv[1], { interpolate: true, env }).db).join());`;
  expect(node(code, [tempDir({ 'db.yaml': 'a: ${PATH}' })])).toBe('p,q,r');
});
