// What the real `sops` program writes, and what it reads there itself.
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { createConfig, snapshot } from 'yamlfold';
import { sops } from 'yamlfold/sops';
import { newKey } from '../../../examples/sops-file.js';
import { tempDir, write } from '../../support/jail.js';
import { output } from '../../support/process.js';

const YAML = `# The shop.
db: &db
  host: db.internal # why
  port: 5432
  ratio: 0.5
  tls: true
  pass: "p#ss: wörd"
  none: null
  empty: ''
  note_unencrypted: clear
copy: *db
hosts:
  # First.
  - a
  - { name: b, weight: 2 }
pem: |
  -----BEGIN X-----
  AAAA
version: 2024-06-20
`;
const JSON_TEXT = JSON.stringify({
  db: { pass: 'x\n"y"', port: 1, on: false, none: null },
  hosts: ['a', { n: -1.5 }],
  empty: {},
});

async function encrypted(name, text, ...flags) {
  const [first, second] = [await newKey(), await newKey()];
  const cwd = tempDir({ [name]: text });
  const run = (key, ...words) =>
    output('sops', words, {
      cwd,
      env: { PATH: process.env.PATH, HOME: cwd, SOPS_AGE_KEY: key, SOPS_DISABLE_VERSION_CHECK: '1' },
    });
  run('', 'encrypt', '--in-place', '--age', first.recipient, ...flags, name);
  const ours = (key) => snapshot(createConfig(join(cwd, name), { decrypt: sops({ keys: [key] }) }));
  return { first, second, cwd, run, ours };
}

it.each([
  ['config.yaml', YAML, []],
  ['config.yaml', YAML, ['--encrypted-regex', '^(pass|pem)$']],
  ['config.json', JSON_TEXT, []],
])('reads %s as sops does, after each of its commands, case %#', async (name, text, flags) => {
  const { first, second, cwd, run, ours } = await encrypted(name, text, ...flags);
  const expectSame = ({ key }) =>
    expect(ours(key)).toEqual(JSON.parse(run(key, 'decrypt', '--output-type', 'json', name)));
  expectSame(first);
  run(first.key, 'set', name, '["db"]["pass"]', '"changed"');
  expect(ours(first.key).db.pass).toBe('changed');
  expectSame(first);
  run(first.key, 'rotate', '--in-place', name);
  expectSame(first);
  write(cwd, { '.sops.yaml': `creation_rules:\n  - age: ${second.recipient}` });
  run(first.key, 'updatekeys', '--yes', name);
  expectSame(second);
});

it.each([
  ['config.yaml', 'a: 1\n---\n', { a: 1 }],
  ['config.yaml', '---\na: 1\n---\n# The end.\n', { a: 1 }],
  // The manual warns of these three.
  ['config.yaml', 'version: 2024-06-20', { version: '2024-06-20T00:00:00Z' }],
  ['config.yaml', 'a: 1\nsmtp:\n  # host: h', { a: 1, smtp: null }],
  [
    'config.json',
    '{"id": 812345678901234567}',
    { id: expect.toSatisfy((id) => String(id).startsWith('8123456789012') && id !== 812345678901234567n) },
  ],
])('reads %s of %j', async (name, text, value) => {
  const { first, ours } = await encrypted(name, text);
  expect(ours(first.key)).toEqual(value);
});
