// The four rules of a write: nothing is lost, the next start reads what was given, no secret moves in, and `[redacted]`
// never takes a secret's place.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createConfig, edit, override, redacted, save, snapshot, unset } from 'yamlfold';
import { z } from 'zod';
import { shell } from '../../support/cli.js';
import { failure, jail, tempDir, write } from '../../support/jail.js';
import { ROOT, run, script } from '../../support/process.js';
import { outcomeOf, seeded } from '../../support/seeded.js';

const SECRET = 'sk-very-secret';
const BASE = { to: 'base' };
const set = (config, path, value, options) => edit(config, 'a', (file) => file.set(path, value), options);
const viaJson = (value) => JSON.parse(JSON.stringify(value));

function expectRefused({ read }, name, action, message) {
  const before = read(name);
  expect(failure(action)).toMatchObject({ code: 'WRITE', message: expect.stringMatching(message) });
  expect(read(name)).toBe(before);
}

describe('nothing is lost', () => {
  it.each([
    ['changes a key', 'x: 1\ny: 5\nl: [1]\n', 'x: 2\ny: 5\nl: [1]\n'],
    ['adds a key', 'x: 1\ny: 1\nl: [1]\nz: 3\n', 'x: 2\ny: 1\nl: [1]\nz: 3\n'],
    ['removes a key', 'x: 1\nl: [1]\n', 'x: 2\nl: [1]\n'],
    ['changes a list', 'x: 1\ny: 1\nl: [7, 8]\n', 'x: 2\ny: 1\nl: [7, 8]\n'],
  ])('if another writer %s', (_, theirs, expected) => {
    for (const how of ['set', 'save']) {
      const { config, dir, read } = jail({ 'a.yaml': 'x: 1\ny: 1\nl: [1]\n' });
      const mine = { ...config.a, x: 2 };
      write(dir, { 'a.yaml': theirs });
      if (how === 'set') set(config, '', mine, BASE);
      else save(Object.assign(config, { runtime: { a: mine } }), 'a', BASE);
      expect(read('a.yaml')).toBe(expected);
    }
  });

  it('if both change one list, or else the write is refused', () => {
    const made = jail({ 'a.yaml': 'l: [1, 2]\n' });
    const { config, dir, read } = made;
    const { l } = config.a;
    write(dir, { 'a.yaml': 'l: [1, 2, 3]\n' });
    expectRefused(made, 'a.yaml', () => set(config, 'l', l.slice(1), BASE), /reload/);
    set(config, 'l', [...l, 4], BASE);
    expect(read('a.yaml')).toBe('l: [1, 2, 3, 4]\n');
  });

  it.skipIf(process.env.EMBEDDED)('between two processes that each write back 15 changes', async () => {
    const keys = ['p', 'q'].flatMap((name) => Array.from({ length: 15 }, (_, index) => name + index));
    const dir = tempDir({ 'a.yaml': keys.map((key) => `${key}: 0\n`).join('') });
    const code = `const config = yamlfold.createConfig(process.argv[1]);
      config.a.p0;
      process.send('ready');
      process.once('message', () => {
        for (let index = 0; index < 15; index++)
          yamlfold.edit(config, 'a', (file) => file.set('', { ...config.a, [process.argv[2] + index]: 1 }), { to: 'base' });
        process.disconnect();
      });`;
    const stdio = ['ignore', 'inherit', 'inherit', 'ipc'];
    const children = ['p', 'q'].map((name) => spawn(process.execPath, script(code, dir, name), { cwd: ROOT, stdio }));
    await Promise.all(children.map((child) => once(child, 'message')));
    const exits = children.map((child) => (child.send('go'), once(child, 'exit')));
    expect((await Promise.all(exits)).map(([status]) => status)).toEqual([0, 0]);
    expect(snapshot(createConfig(dir).a)).toEqual(Object.fromEntries(keys.map((key) => [key, 1])));
  });

  it('to an override that is active', () => {
    const { config, read } = jail({ 'a.yaml': 'x: 1\ny: 1\nz: 1\n' });
    override(config, { a: { y: 9, z: unset, extra: 1 } });
    set(config, '', { ...config.a, x: 2 }, BASE);
    expect(read('a.yaml')).toBe('x: 2\ny: 1\nz: 1\n');
  });

  it("of a parent's default, or of a mapping that a reference gives", () => {
    const a = z.object({ m: z.object({ l: z.array(z.number()) }).default({ l: [1] }) });
    const byDefault = jail({ 'a.yaml': '{}' }, { schemas: { a } });
    const append = ({ config }, options) => edit(config, 'a', (file) => file.append('m.l', 2), options);
    expectRefused(byDefault, 'a.yaml', () => append(byDefault, BASE), /set the whole list/);

    const files = { 'a.yaml': 'm: ${b.m}', 'a.local.yaml': 'n: 1', 'b.yaml': 'm: {l: [1], k: 1}' };
    const referred = jail(files, { interpolate: true });
    expectRefused(referred, 'a.local.yaml', () => append(referred), /would lose k/);
    expectRefused(referred, 'a.local.yaml', () => set(referred.config, 'm.k', 2), /would lose l/);
  });
});

describe('the next start reads what was given', () => {
  it('for a list that is appended to a default', () => {
    const a = z.object({ l: z.array(z.number()).default([9]), n: z.number().default(0) });
    const { config } = jail({ 'a.yaml': 'n: 0\n' }, { schemas: { a } });
    edit(config, 'a', (file) => file.append('l', 2), BASE);
    set(config, '', { ...config.a, n: 1 });
    expect(snapshot(config.a)).toEqual({ l: [9, 2], n: 1 });
  });

  it('for a list that a higher file appends to', () => {
    const { config, read } = jail({ 'a.yaml': 'l: [one]\n', 'a.local.yaml': 'l: !append [mine]\n' });
    set(config, 'l', [...config.a.l, 'new'], BASE);
    expect([read('a.yaml'), config.a.l]).toEqual(['l: [one, new]\n', ['one', 'new', 'mine']]);
  });

  it.each([
    ['a key', (config) => set(config, 'node', { id: config.a.node.id })],
    ['the section', (config) => set(config, '', { ...config.a })],
  ])('for a generated default, when %s is written back', (_, change) => {
    const node = z.object({ id: z.string().default(() => crypto.randomUUID()), n: z.number().default(1) });
    const schemas = { a: z.object({ node: node.prefault({}) }) };
    const { config, dir, read } = jail({ 'a.yaml': '{}' }, { schemas });
    const { id } = config.a.node;
    change(config);
    expect([createConfig(dir, { schemas }).a.node.id, read('a.local.yaml')]).toEqual([id, `node:\n  id: ${id}\n`]);
  });

  it.each(['host', 'password'])(
    'for runtime keys that were assigned one by one, though a variable has the %s',
    (key) => {
      const env = { prefix: 'APP', source: { [`APP_A__${key.toUpperCase()}`]: 'b' } };
      const { config, read } = jail({ 'a.yaml': `${key}: a\nport: 1\n` }, { env });
      config.runtime.a[key] = 'b';
      config.runtime.a.port = 2;
      save(config, 'a', BASE);
      expect(read('a.yaml')).toBe(`${key}: b\nport: 2\n`);
    },
  );

  it('for a runtime value that equals the output of a transform', () => {
    const schemas = { a: z.object({ t: z.number().transform((t) => t * 2) }) };
    const { config, read } = jail({ 'a.yaml': 't: 5\n' }, { schemas });
    config.runtime.a.t = 10;
    save(config, 'a', BASE);
    expect(read('a.yaml')).toBe('t: 10\n');
  });

  it('for a key that is set inside one that was unset', () => {
    const { config } = jail({ 'a.yaml': 'm: {p: 1, q: 2}\n' });
    config.runtime.a.m = unset;
    expect(snapshot(config.runtime.a)).toEqual({ m: unset });
    config.runtime.a.m.p = 5;
    expect(config.a.m).toEqual({ p: 5 });
  });

  it('for one of two missing keys, and beside a comment that looks encrypted', () => {
    const schemas = { a: z.object({ host: z.string(), port: z.number() }) };
    const missing = jail({ 'a.yaml': '{}' }, { schemas });
    set(missing.config, 'host', 'h');
    const commented = jail({ 'a.yaml': 'n: 1 # not ENC[AES256_GCM,data:x]\n' });
    set(commented.config, 'n', 2, BASE);
    expect([missing.read('a.local.yaml'), commented.config.a.n]).toEqual(['host: h\n', 2]);
  });

  it.skipIf(process.env.EMBEDDED)('for yamlfold set, which has a notice for a secret in the base file', () => {
    const { yamlfold } = shell({ 'conf/db.yaml': 'host: a\n', 'conf/db.local.yaml': 'host: b\n' });
    expect(yamlfold(['set', 'db', '{"host":"b"}', '--to', 'base']).status).toBe(2);
    expect(yamlfold('set db.password x').stderr).toBe('');
    expect(yamlfold('set db.password x --to base')).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/notice: this is a secret/),
    });
    const whole = shell({ 'config.yaml': 'db:\n  host: a\n', 'config.local.yaml': 'db:\n  host: b\n' });
    expect(whole.yamlfold(['set', 'db', '{"host":"b"}', '--to', 'base']).status).toBe(0);
    expect(createConfig(`${whole.dir}/config.yaml`, { local: false }).db.host).toBe('b');
  });
});

describe('no secret moves in', () => {
  const options = { interpolate: true, env: { source: { API_TOKEN: SECRET } } };
  const withToken = (files) => jail({ 'a.yaml': 'token: ${API_TOKEN}\nn: 1\n', ...files }, options);

  it('through JSON, which makes text of a URL', () => {
    const url = z
      .string()
      .meta({ env: 'DATABASE_URL' })
      .transform((text) => new URL(text));
    const env = { source: { DATABASE_URL: `pg://app:${SECRET}@db/shop` } };
    const made = jail({ 'a.yaml': 'n: 1\n' }, { schemas: { a: z.object({ url, n: z.number() }) }, env });
    expectRefused(
      made,
      'a.yaml',
      () => set(made.config, '', { ...viaJson(made.config.a), n: 2 }, BASE),
      /copy a secret/,
    );
  });

  it.each([
    ['under a new key', {}, (config) => ({ note: `use ${config.a.token}` })],
    ['from another section', { 'b.local.yaml': 'password: hunter2' }, (config) => ({ x: config.b.password })],
    ['from the local file', { 'a.local.yaml': 'l: [{password: hunter2}]' }, (config) => [...config.a.l, {}]],
    ['as a part of a URL', { 'b.yaml': 'u: pg://u:${API_TOKEN}@h', 'a.yaml': 'n: 1' }, () => [SECRET]],
  ])('%s', (_, files, valueOf) => {
    const made = withToken(files);
    expectRefused(made, 'a.yaml', () => set(made.config, 'l', valueOf(made.config), BASE), /copy a secret.*exact/);
  });

  it('from a list that is too long to compare', () => {
    const made = withToken({ 'a.yaml': `l:\n  - first\n${'  - ${API_TOKEN}\n'.repeat(1001)}` });
    outcomeOf(() => set(made.config, 'l', made.config.a.l.slice(1), BASE));
    expect(made.read('a.yaml')).not.toContain(SECRET);
  });

  it.each(['base', 'local'])('when each key is set on its own, in the %s file', (to) => {
    const { config, read } = withToken({ 'a.local.yaml': '' });
    edit(config, 'a', (file) => Object.entries(config.a).forEach(([key, value]) => file.set(key, value)), { to });
    expect(read(to === 'base' ? 'a.yaml' : 'a.local.yaml')).toBe('token: ${API_TOKEN}\nn: 1\n');
  });

  it('unless it is one key, or exact, or only looks like a short secret', () => {
    const { config, read } = withToken({ 'a.local.yaml': 'password: test\n' });
    const change = (file) => {
      file.set('one', SECRET);
      file.set('m', { copy: SECRET }, { exact: true });
      file.set('l', ['latest']);
    };
    edit(config, 'a', change, BASE);
    expect(read('a.yaml')).toContain(`one: ${SECRET}\nm:\n  copy: ${SECRET}\nl:\n  - latest\n`);
  });
});

describe.each([false, true])('[redacted] never takes the place of a secret, with exact: %s', (exact) => {
  it.each([
    ['l:\n  - {name: x}\n  - {name: y, dsn: "pg://u:hunter2@h"}\n', ({ l }) => ({ l: l.slice(1) })],
    ['r:\n  x: {dsn: "pg://u:hunter2@h"}\n', ({ r }) => ({ r: { y: r.x } })],
    ['l: [--verbose, --api-key, hunter2]\n', ({ l }) => ({ l: l.slice(1) })],
  ])('that has moved in %j', (text, change) => {
    const made = jail({ 'a.yaml': text, 'a.local.yaml': '' });
    const value = change(redacted(made.config, 'a'));
    const action = () => edit(made.config, 'a', (file) => file.set('', value, { exact }), BASE);
    expectRefused(made, 'a.yaml', action, /\[redacted\] in the place of a secret/);
  });
});

it.skipIf(process.env.EMBEDDED)('keeps all four rules for a settings form, or leaves the files as they are', () => {
  const files = {
    'a.yaml':
      'n: 1\nk: 1\nl:\n  - {name: p, token: "${P_TOKEN}"}\n  - {name: q}\n  - {name: r, password: in-the-base}\nr:\n  x: {token: "${X_TOKEN}"}\n  y: {size: 1}\n',
  };
  const overlays = ['', 'own: {password: in-the-local}\n', 'l: !append [{name: s, password: in-the-local}]\n'];
  const options = { interpolate: true, env: { source: { P_TOKEN: 'from-variable-p', X_TOKEN: 'from-variable-x' } } };
  const changes = [
    (form) => (form.n += 1),
    (form) => form.l.shift(),
    (form) => form.l.unshift(...form.l.splice(1, 1)),
    (form) => form.l.splice(1, 0, { name: 'new' }),
    (form) => form.l[0] && form.l[0].name !== 's' && (form.l[0].name += '2'),
    (form) => (form.r = Object.fromEntries(Object.entries(form.r).map(([key, entry]) => [`${key}2`, entry]))),
    (form) => (form.copy = { text: form.r.x?.token ?? '' }),
  ];
  const counts = { written: 0, refused: 0 };
  const property = fc.property(
    fc.constantFrom(...overlays),
    fc.constantFrom('base', 'local'),
    fc.boolean(),
    fc.array(fc.constantFrom(...changes), { minLength: 1, maxLength: 3 }),
    fc.option(fc.constantFrom('base', 'local')),
    (overlay, to, isRedacted, steps, otherTo) => {
      const { config, dir, read } = jail({ ...files, 'a.local.yaml': overlay }, options);
      const form = viaJson(isRedacted ? redacted(config, 'a') : config.a);
      for (const step of steps) step(form);
      if (otherTo) set(createConfig(dir, options), 'k', 2, { to: otherTo });
      const texts = () => [read('a.yaml'), read('a.local.yaml')];
      const before = texts();
      const { code } = outcomeOf(() => set(config, '', form, { to }));
      counts[code ? 'refused' : 'written']++;
      if (code) return void expect([code, texts()]).toEqual(['WRITE', before]);

      const next = snapshot(createConfig(dir, options).a);
      const byName = (items) => items.toSorted((a, b) => a.name.localeCompare(b.name));
      // A file can neither remove the keys of a lower one, nor the items that a higher one appends.
      const isAppended = (item) => to === 'base' && item.name === 's';
      expect(next).toMatchObject({ n: form.n, k: otherTo ? 2 : 1, r: form.r, ...(form.copy && { copy: form.copy }) });
      expect(next.l.filter((item) => !isAppended(item))).toEqual(form.l.filter((item) => !isAppended(item)));
      expect(byName(next.l).filter(({ name }) => name === 's').length).toBeLessThan(2);
      expect(texts().join()).not.toMatch(/from-variable|\[redacted\]/);
      expect(read('a.yaml')).not.toContain('in-the-local');
    },
  );
  fc.assert(property, seeded(150));
  expect(Math.min(counts.written, counts.refused)).toBeGreaterThan(30);
});

it('prints no token of a file when the debug variable of the yaml package is set', () => {
  const code =
    "yamlfold.edit(yamlfold.createConfig(process.argv[1]), 'a', (file) => file.set('n', 1), { to: 'base' });";
  const args = script(code, tempDir({ 'a.yaml': `password: ${SECRET}` }));
  expect(run(process.execPath, args, { env: { LOG_TOKENS: '1', LOG_STREAM: '1' } })).toMatchObject({
    status: 0,
    stdout: '',
  });
});
