import { inspect } from 'node:util';
import { describe, expect, it } from 'vitest';
import { failure, jail, load } from '../support/jail.js';

describe('values', () => {
  it.each([
    ['d: &d {n: 1, m: 2}\ne: {n: 5, <<: *d}', { d: { n: 1, m: 2 }, e: { n: 5, m: 2 } }],
    ['e: {<<: [{a: 1}, {a: 2, b: 2}], b: 3}', { e: { a: 1, b: 3 } }],
    ['"<<": 1', { '<<': 1 }],
    ['channel: 812345678901234567', { channel: 812345678901234567n }],
    [
      'a: 9007199254740991\nb: -9007199254740993\nc: 0x20000000000001',
      { a: 2 ** 53 - 1, b: -9007199254740993n, c: 2n ** 53n + 1n },
    ],
    ['a: 1e21\nb: !!float 3\nc: !!str 3', { a: 1e21, b: 3, c: '3' }],
    ['country: NO\nat: 12:30\nday: 2026-01-02', { country: 'NO', at: '12:30', day: '2026-01-02' }],
    ['007: a\n5.10: b\n~: c\n[x, 1.0]: d', { '007': 'a', '5.10': 'b', '~': 'c', 'x,1.0': 'd' }],
    ['a: !!binary aGk=\nb: !!timestamp 2026-01-02', { a: Buffer.from('hi'), b: new Date('2026-01-02') }],
    ['a: !!set {x}\nb: !!omap [y: 1]', { a: { x: null }, b: [{ y: 1 }] }],
    ['a: ${HOME}\ninherit: a', { a: '${HOME}', inherit: 'a' }],
    ['%YAML 1.1\n---\non: yes\nmode: 0640', { on: true, mode: 416 }],
    ['\n\n---\na: 1\n\n---\n', { a: 1 }],
  ])('%j', (text, expected) => {
    expect(load(text)).toStrictEqual(expected);
  });

  it('loads an anchor that 500 services use', () => {
    const services = Array.from({ length: 500 }, (_, n) => `s${n}: {<<: *d, id: ${n}}`);
    expect(load(['d: &d {retries: 3}', ...services].join('\n')).s499).toEqual({ retries: 3, id: 499 });
  });

  it.each([
    [{ version: '1.1' }, 'a: off\nb: 99_999_999_999_999_999', { a: false, b: 99999999999999999n }],
    [
      { version: '1.1' },
      '{root: ., zone: e1, at: 1:30, n: -0b11, day: 2026-01-02 3:04:05.6 -1}',
      { root: '.', zone: 'e1', at: 90, n: -3, day: new Date('2026-01-02T04:04:05.600Z') },
    ],
    [{ documents: 'merge' }, 'a: {x: 1}\n---\n---\na: {y: 2}', { a: { x: 1, y: 2 } }],
    [{ documents: 'list' }, 'a: 1\n---\na: 2\n---', [{ a: 1 }, { a: 2 }]],
    [{ duplicateKeys: 'last' }, 'a: {x: 1}\na: {y: 2}', { a: { y: 2 } }],
    [{ unknownTags: 'ignore' }, 'a: !Ref name\nb: !Join [x]', { a: 'name', b: ['x'] }],
  ])('takes the option %j', (yaml, text, expected) => {
    expect(load(text, undefined, { yaml })).toEqual(expected);
  });
});

describe('broken YAML', () => {
  it.each([
    ['port: 1\nport: 2', '2:1', /db\.port +duplicate key; it is also set on line 1/],
    ['1: a\n"1": b', '2:1', /duplicate key/],
    ['pool:\n\tmax: 1', '2:1', /tab/],
    ['pool:\n  min: 1\n\tmax: 1', '3:1', /tab/],
    ['pool:\n  min: 1\n  \tmax: 1', '3:3', /tab/],
    ['pool:\n\u00a0\u00a0max: 1', '2:1', /no-break space/],
    ['a: 1\nb:\u00a02', '2:1', /no-break space/],
    ['```yaml\na: 1\n```', '1:1', /code fence/],
    ['a: &x [*x]', '1:8', /circular/],
    ['a: {{ x }}', '1:5', /template/],
    ['a: !secret name', '1:12', /db\.a +unknown tag !secret/],
    ['a: !!int many', '1:10', /does not fit/],
    ['a: !!timestamp 2026-02-30', '1:16', /no such date/],
    ['a: !!str [1]', '1:10', /does not fit/],
    ['a: {<<: 1}', '1:5', /<< takes a mapping/],
    ['a: 1\n---\nb: 2', '2:1', /yaml\.documents/],
    ['port=1\nhost=a', '1:1', /not "key=value"/],
    ['port:1', '1:1', /a space must follow the colon/],
    ['a: "open', '1:9', /quote is not closed/],
    ['a: [1, 2', '1:9', /not closed/],
    ['a: 1\n<<<<<<< ours\nb: 1\n=======\nb: 2\n>>>>>>> theirs', '2:1', /merge conflict/],
  ])('%j', (text, place, message) => {
    const error = failure(() => load(text));
    expect(error.code).toBe('SYNTAX');
    expect(error.message).toContain(`db.yaml:${place} `);
    expect(error.message).toMatch(message);
  });

  it('says that anchors do not cross files', () => {
    expect(failure(() => load('d: &d {n: 1}', 'e: *d')).message).toMatch(
      /db\.local\.yaml:1:4 .*anchors do not cross files/,
    );
  });

  it.each([
    '*hunter2',
    '!hunter2',
    '"hunter2',
    '"hunter2\\q"',
    '|hunter2',
    '@hunter2',
    'hunter2: x',
    '[hunter2',
    '!!int hunter2',
  ])('does not quote the password %s', (password) => {
    const error = failure(() => load(`pass: ${password}`));
    expect(inspect(error, { depth: null, showHidden: true })).not.toContain('hunter2');
  });

  it('reports both files of a section when both are broken', () => {
    expect(failure(() => load('a: [', 'b: "')).issues).toHaveLength(2);
  });
});

describe('files as people save them', () => {
  const text = '- name: café\n  note: |\n    one\n    two\n';
  const utf16 = (content) => Buffer.from(content, 'utf16le');

  it.each([
    ['UTF-8 with a BOM', `\uFEFF${text}`],
    ['UTF-16 LE with a BOM and CRLF', utf16(`\uFEFF${text.replaceAll('\n', '\r\n')}`)],
    ['UTF-16 BE with a BOM', utf16(`\uFEFF${text}`).swap16()],
    ['UTF-16 without a BOM', utf16(text)],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['CR', text.replaceAll('\n', '\r')],
  ])('%s', (_, content) => {
    expect(load(content)).toEqual([{ name: 'café', note: 'one\ntwo\n' }]);
  });

  const windows1252 = Buffer.from('a: 1\r\nname: caf\xe9 \x80', 'latin1');

  it('refuses Windows-1252 until the option names it', () => {
    expect(failure(() => load(windows1252)).message).toMatch(/db\.yaml:2:10 .*Windows-1252.*yaml\.encoding/);
    expect(load(windows1252, 'other: é', { yaml: { encoding: 'windows-1252' } })).toEqual({
      a: 1,
      name: 'café €',
      other: 'é',
    });
  });

  it.each([
    [Buffer.from([0xff, 0xfe, 0, 0, 97, 0, 0, 0]), /UTF-32/],
    ['a: 1\n\0\0\0', /NUL/],
  ])('refuses bytes that are not text', (bytes, message) => {
    expect(failure(() => load(bytes)).message).toMatch(message);
  });
});

describe('limits', () => {
  it('refuses an alias bomb at the alias', () => {
    const levels = Array.from({ length: 30 }, (_, n) => `a${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`)}]`);
    const error = failure(() => load(['a0: &a0 [x]', ...levels].join('\n')));
    expect(error).toMatchObject({ code: 'LIMIT', issues: [{ origin: { line: 7 } }] });
  });

  it.each([
    [{ fileBytes: 6 }, 'a: 123', 'a: 1234'],
    [{ depth: 2 }, 'a: [1]', 'a: [[1]]'],
    [{ depth: 3 }, 'a: &a [[1]]\nb: *a', 'a: &a [[1]]\nb: [*a]'],
    [{ values: 4 }, 'a: [1, 2]', 'a: [1, 2, 3]'],
  ])('holds to %j exactly', (limits, within, past) => {
    expect(load(within, undefined, { limits })).toHaveProperty('a');
    const error = failure(() => load(past, undefined, { limits }));
    expect(error.code).toBe('LIMIT');
    expect(error.message).toContain(`limits.${Object.keys(limits)[0]}`);
  });

  it('counts the values of all layers together', () => {
    const { config } = jail({ 'db.yaml': 'a: 1\nb: 1', 'db.local.yaml': 'c: 1\nd: 1' }, { limits: { values: 4 } });
    expect(failure(() => config.db.a).code).toBe('LIMIT');
  });
});
