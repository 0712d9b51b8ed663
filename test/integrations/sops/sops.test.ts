import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { inspect } from 'node:util';
import { armor, Encrypter } from 'age-encryption';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { ConfigError, createConfig, dump, edit, explain, redacted, snapshot, validate } from 'yamlfold';
import { sops } from 'yamlfold/sops';
import { z } from 'zod';
import { encrypt, newKey, sopsFile, Typed } from '../../../examples/sops-file.js';
import { BIN, shell } from '../../support/cli.js';
import { failure, jail, open, tempDir, write } from '../../support/jail.js';
import { mutate, splices } from '../../support/mutations.js';
import { isWindows, needsUnix } from '../../support/platform.js';
import { output } from '../../support/process.js';

const [mine, other] = [await newKey(), await newKey()];
const decrypt = sops({ keys: [mine.key] });
const PLAIN = {
  word: 'hunter2',
  n: 5,
  pool: { on: true, ratio: 1.5, ids: ['a', 812345678901234567n] },
  none: null,
  empty: '',
  host_unencrypted: 'h',
};
const TREE = await encrypt(PLAIN, [other.recipient, mine.recipient]);
const TEXT = dump(TREE);
const read = (text, options) => snapshot(jail({ 'db.yaml': text }, { decrypt, ...options }).config.db);
const withSops = (changes) => dump({ ...TREE, sops: { ...TREE.sops, ...changes } });

it('decrypts each type, from YAML and from JSON', async () => {
  expect(read(TEXT)).toEqual(PLAIN);
  const typed = {
    l: [new Typed('comment', ' why'), 'x'],
    at: new Typed('time', '2026-01-02T03:04:05Z'),
    raw: new Typed('bytes', 'hi'),
  };
  expect(read(JSON.stringify(await encrypt(typed, [mine.recipient])))).toEqual({
    l: ['x'],
    at: '2026-01-02T03:04:05Z',
    raw: Buffer.from('hi'),
  });
});

it.each([{ encrypted_regex: '^(word|ids)$' }, { encrypted_regex: '^word$', mac_only_encrypted: true }])(
  'follows the rule %j',
  async (rules) => {
    const text = await sopsFile(PLAIN, [mine.recipient], rules);
    expect([read(text), read(text.replace(/regex: .*/, 'regex: (?i)\\A(WORD|x[[:digit:]])\\z'))]).toEqual([
      PLAIN,
      PLAIN,
    ]);
  },
);

it('keeps decrypted values secret, in their place, unexpanded and out of the cache', async () => {
  const files = {
    'db.yaml': await sopsFile({ a: 'x${hunter2}', pin: 1234, b_unencrypted: '${db.pin}' }, [mine.recipient]),
  };
  const options = {
    decrypt,
    interpolate: true,
    notSecret: ['db.a'],
    schemas: { db: z.looseObject({ pin: z.string() }) },
  };
  const { config, dir } = jail({ ...files, 'z.yaml': 'a: 1' }, (dir) => ({ ...options, cache: join(dir, '.cache') }));
  expect(snapshot(config).db).toEqual({ a: 'x${hunter2}', pin: '1234', b_unencrypted: '1234' });
  expect(new Set(Object.values(redacted(config, 'db')))).toEqual(new Set(['[redacted]']));
  expect(explain(config, 'db.pin')[0].origin).toEqual({ kind: 'file', file: join(dir, 'db.yaml'), line: 2, column: 6 });
  expect(
    readdirSync(join(dir, '.cache')).map((name) => readFileSync(join(dir, '.cache', name), 'utf8').includes('a: 1')),
  ).toEqual([true]);
  expect(inspect(decrypt, { depth: null, showHidden: true })).not.toContain('AGE-');
});

it.each([
  ['conf', 'conf/db', ''],
  ['app.yaml', 'app', 'db:\n '],
])('lays .sops and .enc files directly over their own, in %s', async (location, stem, start) => {
  const sealed = (value) => sopsFile(start ? { db: value } : value, [mine.recipient]);
  const files = {
    [`${stem}.yaml`]: `${start} a: base`,
    [`${stem}.sops.yaml`]: await sealed({ a: 'sops', b: 'sops', c: 'sops' }),
    [`${stem}.prod.yaml`]: `${start} {b: prod, c: prod}`,
    [`${stem}.prod.enc.yaml`]: await sealed({ c: 'enc' }),
    [`${stem}.dev.enc.yaml`]: 'never read',
  };
  expect(snapshot(open(location, files, { decrypt, profile: 'prod' }).config)).toEqual({
    db: { a: 'sops', b: 'prod', c: 'enc' },
  });
  const { config, warnings } = open(location, Object.fromEntries(Object.entries(files).slice(0, 2)));
  validate(config);
  expect(warnings.map(String)).toContainEqual(expect.stringMatching(/sops\.yaml .*pass decrypt/));
});

it.each(['db.yaml', 'db.sops.yaml'])('refuses to edit %s, and puts no decrypted value in a local file', (name) => {
  const { config, read } = jail({ [name]: TEXT }, { decrypt });
  expect(failure(() => edit(config, 'db', (file) => file.set('n', 1), { to: 'base' })).message).toMatch(
    /encrypted; change it with sops/,
  );
  edit(config, 'db', (file) => file.set('n', 1));
  expect([read(name), read('db.local.yaml'), config.db.word]).toEqual([TEXT, 'n: 1\n', 'hunter2']);
});

const { word, n, ...rest } = TREE;
it.each([
  ['no decrypt option', TEXT, /encrypted with SOPS/, { decrypt: undefined }],
  ['no key', TEXT, /there is no age key/, { decrypt: sops({ keys: [] }) }],
  ['a wrong key', withSops({ age: TREE.sops.age.slice(0, 1) }), /no age key .* is one of its recipients/],
  ['a malformed key', TEXT, /malformed key/, { decrypt: sops({ keys: [mine.key.slice(0, -1)] }) }],
  ["a plug-in's key", TEXT, /plug-in's key.*add an X25519/, { decrypt: sops({ keys: ['AGE-PLUGIN-YUBIKEY-1ABC'] }) }],
  ['a removed value', dump({ word, ...rest }), /MAC is wrong/],
  ['a reordered value', dump({ n, word, ...rest }), /MAC is wrong/],
  ['a moved value', dump({ ...TREE, word: n, n: word }), /db\.word .*moved/],
  ['an added clear value', dump({ extra: 'x', ...TREE }), /db\.extra .*should be encrypted/],
  ['a changed clear value', dump({ ...TREE, host_unencrypted: 'evil' }), /MAC is wrong/],
  ['a changed time', withSops({ lastmodified: '2001-01-01T00:00:00Z' }), /MAC is wrong/],
  ['a tag', TEXT.replace('none: null', 'none: !reset'), /may not have a tag/],
  [
    'a tag that is ignored',
    TEXT.replace('pool:', 'pool: !x'),
    /may not have a tag/,
    { yaml: { unknownTags: 'ignore' } },
  ],
  ['a file cut off above its metadata', TEXT.slice(0, TEXT.indexOf('pool:')), /cut off/],
  ['a file cut off in its metadata', TEXT.slice(0, TEXT.indexOf('  mac')), /cut off/],
  ['only PGP', withSops({ age: [], pgp: [{}] }), /only to PGP keys.*add an X25519/],
  ['only KMS', withSops({ age: [], kms: [{}] }), /AWS KMS/],
  ['only SSH', withSops({ age: [{ recipient: 'ssh-ed25519 AAAA' }] }), /SSH/],
  ['only a post-quantum recipient', withSops({ age: [{ recipient: 'age1pq1abc' }] }), /post-quantum/],
  ['Shamir shares', withSops({ key_groups: [{}, {}] }), /Shamir.*add an X25519/],
])('refuses %s', (_, text, cause, options) => {
  const error = failure(() => read(text, options));
  expect([error.message, error.issues[0].origin.file]).toEqual([
    expect.stringMatching(cause),
    expect.stringMatching(/db\.yaml$/),
  ]);
  expect(inspect(error, { depth: null })).not.toMatch(/hunter|AGE-SECRET|ENC\[/);
});

it.each(['a: 1', 'a: 1 # ENC[AES256_GCM,'])('refuses the plain text %j under the name of an encrypted file', (text) => {
  expect(failure(() => jail({ 'db.sops.yaml': text }, { decrypt }).config.db.a).message).toMatch(/name says/);
});

describe('as sops really writes', () => {
  it('reads a merge key, which it encrypts as any other', async () => {
    const text = await sopsFile({ base: { a: 1, b: 1 }, own: { b: 2, '<<': { a: 1, b: 1 } } }, [mine.recipient]);
    expect(read(text.replace('"<<":', '!!merge <<:'))).toEqual({ base: { a: 1, b: 1 }, own: { a: 1, b: 2 } });
  });

  it('needs no version, and takes +00:00 for Z', () => {
    expect(read(withSops({ version: undefined, lastmodified: TREE.sops.lastmodified.replace('Z', '+00:00') }))).toEqual(
      PLAIN,
    );
  });

  it.each([false, true])(
    'keeps a clear text that is too large a number for Go, with mac_only_encrypted %s',
    async (only) => {
      const plain = { word: 'x', address: `0x${'ab'.repeat(20)}`, commit: '12e4567' };
      const text = await sopsFile(plain, [mine.recipient], { encrypted_regex: '^word$', mac_only_encrypted: only });
      expect(read(text.replace(/"(0x\w+|12e4567)"/g, '$1'))).toEqual(plain);
    },
  );

  it('gives bytes that are not UTF-8 as a Buffer', async () => {
    const raw = Buffer.from([0xff, 0xfe, 0x41]);
    expect(read(await sopsFile({ raw: new Typed('str', raw) }, [mine.recipient]))).toEqual({ raw });
  });

  it.each(['(?s)^word$', '^\\pL{4}$'])(
    'reads past the pattern %s, if the MAC covers the clear values',
    async (pattern) => {
      const written = (only) =>
        encrypt({ word: 'x', pL: 1 }, [mine.recipient], { encrypted_regex: '^word$', mac_only_encrypted: only });
      const [covered, bare] = (await Promise.all([false, true].map(written))).map((tree) =>
        dump({ ...tree, sops: { ...tree.sops, encrypted_regex: pattern } }),
      );
      expect([read(covered), failure(() => read(bare)).message]).toEqual([
        { word: 'x', pL: 1 },
        expect.stringMatching(/syntax/),
      ]);
    },
  );

  it.each([
    [
      'a dotenv file',
      'a: x',
      `APP_DB__A=${TREE.word}\nsops_mac=${TREE.sops.mac}`,
      (file) => ({ env: { prefix: 'APP', source: {}, files: file } }),
    ],
    [
      'a secret file',
      'a: x',
      JSON.stringify({ data: TREE.word, sops: TREE.sops }),
      (file) => ({ secretsDir: dirname(file) }),
    ],
    ['a !file', 'a: !file s/db.a', JSON.stringify({ data: TREE.word, sops: TREE.sops }), () => ({ include: true })],
  ])('never gives the ciphertext of %s', (_, text, content, options) => {
    const { config, dir } = jail({ 'db.yaml': text, 's/db.a': content }, (at) => ({
      decrypt,
      ...options(join(at, 's/db.a')),
    }));
    expect(failure(() => config.db.a)).toMatchObject({
      code: 'READ',
      issues: [{ message: expect.stringContaining('encrypted with SOPS'), origin: { file: join(dir, 's/db.a') } }],
    });
  });

  it('warns of db.sops.json beside db.yaml', () => {
    const { config, warnings } = jail({ 'db.yaml': 'a: 1', 'db.sops.json': '{}' }, { decrypt });
    validate(config);
    expect(warnings.map(String)).toEqual([expect.stringMatching(/db\.sops\.json +this is not read/)]);
  });
});

it('reads a key file that is a pipe, for more than one file', () => {
  needsUnix('bash');
  const { dir } = shell({ 'conf/a.yaml': TEXT, 'conf/b.yaml': TEXT });
  const command = `SOPS_AGE_KEY_FILE=<(echo "$KEY") "${process.execPath}" "${BIN}" check --sops`;
  expect(
    output('bash', ['-c', command], { cwd: dir, env: { PATH: process.env.PATH, KEY: mine.key, XDG_CONFIG_HOME: dir } }),
  ).toMatch(/^2 sections/);
});

describe('with no keys option', () => {
  const CONFIG_HOME = isWindows ? 'APPDATA' : 'XDG_CONFIG_HOME';
  const keyFile = `# created: today\r\n${other.key}\r\n${mine.key}\r\n`;
  const only = withSops({ age: TREE.sops.age.slice(1) });

  it.each(['SOPS_AGE_KEY', 'SOPS_AGE_KEY_FILE', CONFIG_HOME])('finds the key through %s', (name) => {
    const dir = tempDir({ 'sops/age/keys.txt': keyFile });
    const values = { SOPS_AGE_KEY: keyFile, SOPS_AGE_KEY_FILE: join(dir, 'sops/age/keys.txt'), [CONFIG_HOME]: dir };
    for (const each of Object.keys(values))
      vi.stubEnv(each, each === name ? values[each] : each === CONFIG_HOME ? tempDir() : undefined);
    expect(read(only, { decrypt: sops() }).word).toBe('hunter2');
  });

  it('serves the command line', () => {
    const { dir, yamlfold } = shell({ 'conf/db.yaml': TEXT });
    const env = { SOPS_AGE_KEY: mine.key, [CONFIG_HOME]: dir };
    expect([yamlfold('get db.word --sops', env).stdout, yamlfold('check --strict', env).status]).toEqual([
      'hunter2\n',
      1,
    ]);
    expect(yamlfold('print --sops', env).stdout).not.toContain('hunter2');
  });
});

describe('fuzzed', () => {
  const numRuns = Number(process.env.FUZZ_RUNS ?? 400);
  const options = { seed: Number(process.env.FUZZ_SEED ?? 3), numRuns };
  const timeout = 60_000 + numRuns * 50;
  const outcomeIn = (dir, text) => {
    write(dir, { 'db.sops.yaml': text });
    try {
      return snapshot(createConfig(dir, { decrypt }).db);
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      expect(error.message).not.toContain('hunter');
    }
  };

  it('unwraps what age-encryption wraps, among other recipients', async () => {
    const pairs = await Promise.all(Array.from({ length: 25 }, newKey));
    for (const { key, recipient } of pairs)
      expect(
        read(await sopsFile({ a: 1 }, [other.recipient, recipient]), { decrypt: sops({ keys: [mine.key, key] }) }),
      ).toEqual({ a: 1 });
    const encrypter = new Encrypter();
    for (const { recipient } of [other, mine]) encrypter.addRecipient(recipient);
    const enc = armor.encode(await encrypter.encrypt(new Uint8Array(32)));
    // The key comes out, though it is not this file's.
    expect(failure(() => read(withSops({ age: [{ recipient: mine.recipient, enc }] }))).message).toMatch(
      /db\.word .*changed/,
    );
  });

  it('refuses any flipped bit of a wrapped key', { timeout }, () => {
    const dir = tempDir();
    const bytes = armor.decode(TREE.sops.age[1].enc);
    const flips = fc.property(fc.nat(bytes.length - 1), fc.nat(7), (at, bit) => {
      const enc = armor.encode(bytes.with(at, bytes[at] ^ (1 << bit)));
      const text = withSops({ age: [{ recipient: mine.recipient, enc }] });
      // The last letter of the header's MAC has two bits that base64 does not use.
      if (at !== Buffer.from(bytes).indexOf('\n--- ') + 47) expect(outcomeIn(dir, text)).toBeUndefined();
    });
    fc.assert(flips, options);
  });

  it('gives the true values or an error for any change to the text', { timeout }, () => {
    const dir = tempDir();
    const seen = new Set();
    const changes = fc.property(
      splices(fc.constantFrom('', 'A', '\n', ' ', '#', ': ', '- ', '!x ', '1', ']')),
      (made) => {
        const value = outcomeIn(dir, mutate(TEXT, made));
        seen.add(value === undefined);
        if (value) expect([value.word, value.n, value.pool]).toEqual([PLAIN.word, PLAIN.n, PLAIN.pool]);
      },
    );
    fc.assert(changes, options);
    expect(seen.size).toBe(2);
  });
});
