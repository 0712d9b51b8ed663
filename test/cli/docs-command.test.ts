import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'dotenv';
import { expect, it } from 'vitest';
import { newKey, sopsFile } from '../../examples/sops-file.js';
import { BIN, shell } from '../support/cli.js';
import { write } from '../support/jail.js';
import { output } from '../support/process.js';

const app = (
  keys,
  options = '',
) => `import { createConfig } from 'yamlfold'; import { sops } from 'yamlfold/sops'; import { z } from 'zod';
  export default createConfig('config.yaml', { schema: z.object({ ${keys} }), optional: true, ${options} });`;

it("keeps the example's page current", () => {
  const words = 'docs --config examples/schema-first.js --out examples/schema-first.md --check';
  expect(output(process.execPath, [BIN, ...words.split(' ')])).toMatch(/up to date/);
});

it('gives each key its facts, and is the same on every machine', async () => {
  const keys = `db: z.object({
      host: z.string().meta({ env: 'DB_HOST' }), port: z.number(), dsn: z.string().default('hunter1').meta({ secret: true }),
      url: z.string(), word: z.string(), ca: z.string(), id: z.string().default(() => String(Math.random())),
      replicas: z.array(z.object({ weight: z.number().default(1) })),
    })`;
  const { dir, yamlfold } = shell({
    'app.js': app(keys, 'defaults: { db: { port: 1 } }, decrypt: sops(), include: true, profile: process.env.STAGE'),
    'config.yaml': 'db: {url: "x://u:hunter2@h", ca: !file ca.pem}',
    'config.sops.yaml': await sopsFile({ db: { word: 'hunter3' } }, [(await newKey()).recipient]),
  });
  const { stdout } = yamlfold('docs --config app.js');
  expect(stdout.match(/^\| `.*/gm).sort()).toEqual([
    '| `db.ca` | string | not shown |  | **Secret.** |',
    '| `db.dsn` | string | not shown |  | **Secret.** |',
    '| `db.host` | string | **required** | `DB_HOST` |  |',
    '| `db.id` | string | computed |  |  |',
    '| `db.port` | number | `1` |  |  |',
    '| `db.replicas.*.weight` | number | `1` |  |  |',
    '| `db.replicas` | list | **required** |  |  |',
    '| `db.url` | string | not shown |  | **Secret.** |',
    '| `db.word` | string | not shown |  | **Secret.** |',
  ]);

  expect(yamlfold('docs --config app.js --out page.md').status).toBe(0);
  write(dir, {
    'config.local.yaml': 'db: {port: 2}\nmine: 1',
    'config.prod.yaml': 'db: {port: 3}',
    'ca.pem': 'hunter4',
  });
  const check = () => yamlfold('docs --config app.js --out page.md --check', { DB_HOST: 'h', STAGE: 'prod' }).status;
  expect([check(), readFileSync(join(dir, 'page.md'), 'utf8')]).toEqual([0, stdout]);
  write(dir, { 'config.yaml': 'db: {port: 4}' });
  expect(check()).toBe(1);
});

it('keeps a description text, in Markdown and in a dotenv file', () => {
  const text = JSON.stringify('a | <b>*c*</b> [d](e) `f`\nEVIL=1\rMORE=2\u2028LAST="3');
  const { yamlfold } = shell({
    'app.js': app(`a: z.string().default(${text}).meta({ env: 'A', description: ${text}, deprecated: ${text} })`),
  });
  const rows = yamlfold('docs --config app.js')
    .stdout.split('\n')
    .filter((line) => line.startsWith('|'));
  expect(rows.map((row) => row.replace(/\\./g, '').split('|').length)).toEqual([7, 7, 7]);
  expect(rows[2]).toContain(String.raw`a \| \<b\>\*c\*\</b\> \[d\](e) ${'\\`f\\`'}<br>EVIL=1`);
  const { stdout } = yamlfold('env --config app.js');
  expect([parse(stdout), stdout.includes('# EVIL=1\n')]).toEqual([{ A: '' }, true]);
});
