import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { describe, expect, it } from 'vitest';
import { createConfig, snapshot } from 'yamlfold';
import { shell } from '../support/cli.js';
import { problemsOf, programOf } from '../support/compile.js';
import { write } from '../support/jail.js';
import { languageServer } from '../support/language-server.js';
import { ROOT } from '../support/process.js';

const shop = Object.fromEntries(
  readdirSync(join(ROOT, 'fixtures/shop')).map((name) => [
    `conf/${name}`,
    readFileSync(join(ROOT, 'fixtures/shop', name)),
  ]),
);
const odd = {
  'conf/odd-one.yaml':
    '"a\\"*/\\n\\L%": hunter2\n"": [[], [1, x], {a: 1}, {b: ~}]\n007: {}\nconstructor: ~\nproperties: {required: true}',
};
const app = `import { createConfig } from 'yamlfold';
  import { z } from 'zod';
  const node = z.object({ name: z.string(), get next() { return node.optional(); } });
  const db = z.strictObject({
    port: z.number().describe('The TCP port.'),
    pass: z.string().default('hunter2'),
    pool: z.object({ maxSize: z.number(), min: z.number() }),
    tree: node.optional(),
  });
  export default createConfig('conf', { schemas: { db }, interpolate: true, env: { prefix: 'APP', aliases: { PORT: 'db.port' } } });`;

describe('types', () => {
  it('merges profiles and items, and leaves out local files and variables', () => {
    const { yamlfold } = shell({
      'conf/db.yaml': 'port: 1\nsame: ${db.port}\nurl: ${URL}\nusers: [{name: a}, {name: ~, id: 12345678901234567890}]',
      'conf/db.prod.yaml': 'port: ${PORT}\nssl: true',
      'conf/db.local.yaml': 'mine: 1',
      'conf/own.local.yaml': 'mine: 1',
      'conf/cdn.prod.yaml': '[]',
    });
    const { stdout } = yamlfold('types --interpolate --env-prefix APP', { APP_DB__MORE: '1' });
    expect(stdout.replace(/^.*\n|\s+/g, ' ').trim()).toBe(
      'export interface Config { db: { port: number; same: number; url: string; users: { name: string | null; id?: bigint; }[]; ssl?: boolean; }; cdn?: unknown[]; }',
    );
  });

  it('compiles, accepts the values of the files, and holds none', () => {
    const { dir, yamlfold } = shell({ ...shop, ...odd });
    expect(yamlfold('types --out gen/config.ts').status).toBe(0);
    const values = [undefined, 'prod'].map((profile) => JSON.stringify(createConfig(join(dir, 'conf'), { profile })));
    write(dir, {
      'main.ts': `import { createConfig } from 'yamlfold';
        import type { Config } from './gen/config.js';
        export const values: Config[] = [${values}];
        export const max: number = createConfig<Config>('conf').mysql.pool.maxSize;
        // @ts-expect-error a misspelt key
        createConfig<Config>('conf').mysql.prot;`,
    });
    expect(problemsOf(programOf([join(dir, 'main.ts')]))).toEqual([]);
    expect(readFileSync(join(dir, 'gen/config.ts'), 'utf8')).not.toMatch(/hunter|internal|3306/);
  });

  it('checks that the file is up to date', () => {
    const { dir, yamlfold } = shell(shop);
    const check = () => yamlfold('types --out t.ts --check').status;
    const missing = check();
    yamlfold('types --out t.ts');
    const fresh = check();
    write(dir, { 'conf/new.yaml': 'a: 1' });
    expect([missing, fresh, check()]).toEqual([1, 0, 1]);
  });
});

describe('schema', () => {
  const compile = (schema) => new Ajv({ allowUnionTypes: true, ownProperties: true }).compile(schema);

  it('accepts the files that it was made from, and holds no value', () => {
    const { dir, yamlfold } = shell({ ...shop, ...odd });
    const { stdout } = yamlfold('schema');
    const schemas = JSON.parse(stdout);
    const values = Object.entries(snapshot(createConfig(join(dir, 'conf'))));
    expect(values.map(([name, value]) => compile(schemas[name])(value))).toEqual([true, true, true, true]);
    expect([{}, { pool: { min: 'x' } }].map(compile(schemas.mysql))).toEqual([true, false]);
    expect(stdout).not.toMatch(/hunter|internal|3306/);
  });

  it('stays small for many entries of one shape', () => {
    const text = Array.from({ length: 1000 }, (_, n) => `k${n}: {a: 1, b: [x], c: {d: true}}`).join('\n');
    const { stdout } = shell({ 'conf/db.yaml': text }).yamlfold('schema');
    expect(stdout.length).toBeLessThan(120_000);
    expect([{ k9: { a: 2 } }, { k9: { c: { d: 1 } } }].map((value) => compile(JSON.parse(stdout).db)(value))).toEqual([
      true,
      false,
    ]);
  });

  it("takes the application's schema, with every key optional", () => {
    const { stdout } = shell({ 'app.ts': app, 'conf/db.yaml': '' }).yamlfold('schema --config app.ts');
    const accepts = compile(JSON.parse(stdout).db);
    const values = [
      { pool: { min: '${MIN}' }, tree: { next: {} } },
      { port: 'x' },
      { prot: 1 },
      { tree: { next: { name: [1] } } },
    ];
    expect(values.map((value) => accepts(value))).toEqual([true, false, false, false]);
    expect(stdout).not.toContain('hunter');
  });

  it.each(['--interpolate', '--config=app.ts'])(
    'works in yaml-language-server as the manual says, with %s',
    async (flag) => {
      const manual = readFileSync(join(ROOT, 'docs/reference/command-line.md'), 'utf8');
      const [modeline] = /^# yaml-language-server: .*\n/m.exec(manual.replaceAll('mysql.schema', 'db.schema'));
      const customTags = JSON.parse(/"yaml.customTags": (\[[^\]]*\])/.exec(manual)[1]);
      const { dir, yamlfold } = shell({ 'app.ts': app, 'conf/db.yaml': 'port: 1\npool: {maxSize: 1, min: 1}' });
      yamlfold(['schema', '--out', 'conf/schemas', flag]);
      const editor = await languageServer(join(dir, 'conf'), { customTags });

      expect(await editor.completions(`${modeline}pool:\n  m`)).toEqual(expect.arrayContaining(['maxSize', 'min']));
      expect(await editor.problems(`${modeline}port: many`)).toEqual([expect.stringMatching(/number|pattern/)]);
      for (const text of [
        'port: !reset',
        'pool: !reset\nport: ${PORT:-1}',
        'pool: !override {min: 1}',
        'pool:\n',
        'port: !reset null',
        'pool: !reset {}',
        '',
      ]) {
        expect(await editor.problems(modeline + text), text).toEqual([]);
      }
    },
  );
});

describe('env', () => {
  it('names variables that set the keys it says', () => {
    const text = 'max-size: 1\nssl: true\nlogFile: a\nhosts: [a]\n_x__y: {z: a}\nab: 1\na_b: 1\n"a\\LAPP_X=\\n": 1';
    const { dir, yamlfold } = shell({ 'conf/my-db.yaml': `pass: hunter2\n${text}` });
    const { stdout } = yamlfold('env --env-prefix APP');
    expect(stdout).not.toContain('hunter');
    expect(stdout).toContain('# my-db.ab (number) has no variable');
    write(dir, { '.env': stdout.replace(/=$/gm, '=0') });
    const config = createConfig(join(dir, 'conf'), { env: { prefix: 'APP', source: {}, files: join(dir, '.env') } });
    const named = [...stdout.matchAll(/^# (\S+) \(\w+\)\n\w+=$/gm)].map(([, path]) => config.get(path));
    expect(named).toEqual(['0', 0, false, '0', ['0'], '0']);
  });

  it('lists aliases, keys of the schema and references, though the config is incomplete', () => {
    const { stdout } = shell({ 'app.ts': app, 'conf/db.yaml': 'pass: ${PW:-${OTHER}}' }).yamlfold(
      'env --config app.ts',
    );
    expect(stdout.match(/^\w+(?==$)/gm).join(' ')).toBe(
      'PORT APP_DB__PASS APP_DB__PORT APP_DB__POOL__MAX_SIZE APP_DB__POOL__MIN APP_DB__TREE__NAME APP_DB__TREE__NEXT PW OTHER',
    );
  });
});
