import { join } from 'node:path';
import { parse } from 'dotenv';
import { expand } from 'dotenv-expand';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { redacted, snapshot, validate } from 'yamlfold';
import { z } from 'zod';
import { failure, jail, open } from '../../support/jail.js';
import { seeded } from '../../support/seeded.js';

const text = (env) => z.string().optional().meta({ env });
const schema = z.object({
  a: text('A'),
  b: text('B'),
  c: text('C'),
  word: z.string().optional().meta({ env: 'WORD', secret: true }),
});
const over = (dotenv, source = {}, env = { expand: true }) =>
  open([], { '.env': dotenv }, (dir) => ({ schema, env: { source, files: join(dir, '.env'), ...env } }));

it.each([
  ['A=http://${HOST}:$PORT/x\nHOST=h\nPORT=1', {}, 'http://h:1/x'],
  ['A=${HOST}\nHOST=file', { HOST: 'own' }, 'own'],
  ['A=${X:-d} ${E:-d} ${E-d}. ${X:+y}. ${E+y}\nE=', {}, 'd d . . y'],
  ["A='${X} $Y'", {}, '${X} $Y'],
  ['A="\\$X costs 5$ $(id) `id`"', {}, '$X costs 5$ $(id) `id`'],
  ['A=${A:-80}', {}, '80'],
  ['A=$X', { X: '$Y' }, '$Y'],
  ['A=$MISSING', { A: 'own' }, 'own'],
])('expands %j', (dotenv, source, value) => {
  expect(over(dotenv, source).config.a).toBe(value);
});

it.each([
  ['\nA=${HOST}', 'UNRESOLVED', /\.env:2 \(A\) +\$\{HOST\} is not set/],
  ['A=hunter$tail2', 'UNRESOLVED', /^(?!.*tail2).*\.env:1 .*single quotes/],
  ['A=${X:?say which}\nX=', 'UNRESOLVED', /is empty: say which/],
  ['A=$B\nB=$A', 'UNRESOLVED', /cycle/],
  [
    `A=$L60\nL0=xx\n${Array.from({ length: 60 }, (_, n) => `L${n + 1}=$L${n}$L${n}`).join('\n')}`,
    'LIMIT',
    /larger than/,
  ],
])('refuses case %#', (dotenv, code, message) => {
  expect(failure(() => over(dotenv).config.a)).toMatchObject({ code, message: expect.stringMatching(message) });
});

it('follows a chain that is longer than the call stack', () => {
  const lines = Array.from({ length: 15_000 }, (_, n) => `L${n}=$L${n + 1}`);
  expect(over(`A=$L0\n${lines.join('\n')}\nL15000=end`).config.a).toBe('end');
});

it('hides what is made from a secret, by its name or its mark', () => {
  const { config } = over('A=x-$MIDDLE\nMIDDLE=$DB_PASSWORD\nB=y-${WORD}\nC=z-$HOST\nWORD=w0rd', {
    DB_PASSWORD: 'hunter2',
    HOST: 'h',
  });
  expect(redacted(config)).toEqual({ a: '[redacted]', b: '[redacted]', c: 'z-h', word: '[redacted]' });
});

it('gives a notice for a reference that stays text, until the option is given', () => {
  const noticesOf = ({ config, notices }) => (validate(config), notices.map(({ message }) => message));
  const dotenv = "A=http://${HOST}\nB='${HOST}'\nOTHER=${HOST}";
  expect(noticesOf(over(dotenv, {}, {}))).toEqual([expect.stringMatching(/\.env:1 \(A\) .*expand: true/)]);
  expect(noticesOf(over(dotenv, {}, { expand: false }))).toEqual([]);
  const files = { 'db.yaml': 'host: ${DB_HOST}\ngreeting: Hi ${name}' };
  expect(noticesOf(jail(files))).toEqual([expect.stringMatching(/db\.yaml:1:7 .*interpolate: true/)]);
  expect(noticesOf(jail(files, { interpolate: false }))).toEqual([]);
});

it('agrees with dotenv-expand wherever every name is set', () => {
  const valueOf = (names) => {
    const forms = names.flatMap((name) => [
      `$${name}/`,
      `\${${name}}`,
      `\${${name}:-d}`,
      `\${${name}-d}`,
      `\${${name}:+y}`,
    ]);
    const body = fc
      .array(fc.constantFrom(...forms, ...forms, '.', ':', '/x', '@', ' = ', '\\$5'), { maxLength: 4 })
      .map((parts) => `v${parts.join('')}`);
    return fc.tuple(body, fc.constantFrom('', '"')).map(([each, quote]) => quote + each + quote);
  };
  fc.assert(
    fc.property(valueOf(['OWN']), valueOf(['OWN', 'A']), valueOf(['A', 'B']), (a, b, c) => {
      const dotenv = `A=${a}\nB=${b}\nC=${c}\n`;
      const { parsed } = expand({ parsed: parse(dotenv), processEnv: { OWN: 'own' } });
      expect(snapshot(over(dotenv, { OWN: 'own' }).config)).toEqual({ a: parsed.A, b: parsed.B, c: parsed.C });
    }),
    seeded(200),
  );
});
