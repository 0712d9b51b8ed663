// What follows a secret's name is hidden wherever it stands, and what only describes a secret is shown.
import { expect, it } from 'vitest';
import { dump, redacted } from 'yamlfold';
import { z } from 'zod';
import { jail } from '../../support/jail.js';

const shown = (value, options) => redacted(jail({ 'a.yaml': dump(value) }, options).config, 'a');

it.each([
  ['jdbc:db2://h/x:password=hunter2;', 'jdbc:db2://h/x:password=[redacted];'],
  ['(user=u)(PWD=hunter2)', '(user=u)(PWD=[redacted]'],
  ['postgres://u:a hunter2@h/x', 'postgres://u:[redacted]@h/x'],
  [
    ['--api-key', 'hunter2', '--port', '1'],
    ['--api-key', '[redacted]', '--port', '1'],
  ],
  ['dump --password hunter2 --all', 'dump --password [redacted] --all'],
  ['dump --password "a hunter2" db', 'dump --password [redacted] db'],
  [
    ['X-Api-Key: hunter2', 'X-Api-Key:hunter2', 'Accept: */*'],
    ['X-Api-Key: [redacted]', 'X-Api-Key:[redacted]', 'Accept: */*'],
  ],
  ['user: u\npassword: a hunter2\nport: 1\n', 'user: u\npassword: [redacted]\nport: 1\n'],
  ['password: |\n  hunter2\nport: 1', 'password: [redacted]\nport: 1'],
  ['Cookie: session=hunter2', 'Cookie: [redacted]'],
  [
    { Cookie: 'session=hunter2', GITHUB_PAT: 'hunter2' },
    { Cookie: '[redacted]', GITHUB_PAT: '[redacted]' },
  ],
  [{ webhook: { url: 'https://h/a/hunter2' } }, { webhook: { url: 'https://h/[redacted]' } }],
  ['https://shop.webhook.example/a/hunter2', 'https://shop.webhook.example/[redacted]'],
  [
    { proxy_pass: 'hunter2', passwords: { name: 'hunter2', max: 'hunter2' } },
    { proxy_pass: '[redacted]', passwords: { name: '[redacted]', max: '[redacted]' } },
  ],
])('hides the secret in %j', (x, expected) => {
  expect(shown({ x }).x).toEqual(expected);
});

it.each([
  { max_output_tokens: 4096 },
  { tokenBucket: { rate: 5 } },
  { accessToken: { expiresIn: '15m' } },
  { passwordReset: { ttl: 3600 } },
  { apiKeyVersion: 'v2' },
  { image: `node:20@sha256:${'0a'.repeat(32)}` },
  { proxy_pass: 'http://h' },
  { password: '' },
  { peers: ['auth:8080', 'http://auth:8080/x', 'see http://h:80 or mail a@b'], flags: ['--no-auth', '--verbose'] },
])('shows %j', (value) => {
  expect(shown(value)).toEqual(value);
});

it('loses the mark of an object that zod makes anew, as the manual says', () => {
  const marked = z.object({ x: z.string() }).meta({ secret: true });
  const schemas = [marked, marked.partial(), marked.partial().meta({ secret: true })];
  expect(schemas.map((a) => shown({ x: 'y' }, { schemas: { a } }).x)).toEqual(['[redacted]', 'y', '[redacted]']);
});
