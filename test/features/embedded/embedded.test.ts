import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createConfig, edit, explain, snapshot, validate, watch } from 'yamlfold';
import { fromNodeConfig } from 'yamlfold/node-config';
import { sops } from 'yamlfold/sops';
import { z } from 'zod';
import { newKey, sopsFile } from '../../../examples/sops-file.js';
import { shell } from '../../support/cli.js';
import { failure, open, tempDir, write } from '../../support/jail.js';

const inside = (dir, files) => Object.fromEntries(Object.entries(files).map(([name, text]) => [join(dir, name), text]));

describe('the option embedded', () => {
  it('needs no directory, and shows a path as it was written', () => {
    const embedded = {
      './no-conf/db.yaml': '\uFEFFport: 1\npool: !include parts/pool.yaml',
      'no-conf/db.prod.yaml': '\nport: x',
      'no-conf/parts/pool.yaml': 'max: 2',
    };
    const config = createConfig('no-conf', { embedded, include: true });
    expect(explain(config).map(({ origin }) => `${origin.file}:${origin.line}:${origin.column}`)).toEqual([
      './no-conf/db.yaml:1:7',
      'no-conf/parts/pool.yaml:1:6',
    ]);
    const typed = createConfig('no-conf', {
      embedded,
      include: true,
      profile: 'prod',
      schemas: { db: z.looseObject({ port: z.number() }) },
    });
    expect(failure(() => typed.db.port).message).toMatch(/^no-conf\/db.prod.yaml:2:7 /);
  });

  it.each([
    [
      'conf',
      { 'conf/db.yaml': 'a: 1' },
      { 'conf/db.yaml': 'a: 2', 'conf/db.local.yaml': 'a: 3', 'conf/stray.yaml': '{}' },
    ],
    [
      'config.yaml',
      { 'config.yaml': 'db: {a: 1}' },
      { 'config.yaml': 'db: {a: 2}', 'config.local.yaml': 'db: {a: 3}', 'config.local.yml': '' },
    ],
  ])('lists %s from it alone, and other locations from the disk', (location, files, strays) => {
    const { config } = open([location, 'etc'], { ...strays, 'etc/db.yaml': 'b: 4' }, (dir) => ({
      embedded: inside(dir, files),
    }));
    expect(snapshot(config)).toEqual({ db: { a: 1, b: 4 } });
  });

  it('reads subdirectories and encrypted files', async () => {
    const { key, recipient } = await newKey();
    const embedded = {
      'none/a/b.yaml': 'n: 1',
      'none/a/b.prod.yaml': 'm: 2',
      'none/a/b.sops.yaml': await sopsFile({ word: 'w' }, [recipient]),
    };
    const config = createConfig('none', { embedded, nested: true, profile: 'prod', decrypt: sops({ keys: [key] }) });
    expect(snapshot(config)).toEqual({ a: { b: { n: 1, m: 2, word: 'w' } } });
  });

  it('reads what it lacks from the disk', () => {
    const options = (dir) => ({
      embedded: inside(dir, { 'conf/db.yaml': 'ca: !file ca.pem' }),
      include: true,
      secretsDir: join(dir, 'conf/secrets'),
    });
    expect(snapshot(open('conf', { 'conf/ca.pem': 'PEM', 'conf/secrets/db.pass': 'x' }, options).config.db)).toEqual({
      ca: 'PEM',
      pass: 'x',
    });
  });

  it('is refused by edit, while watch follows the other locations', async () => {
    const { config, dir } = open(['conf', 'etc'], { 'etc/log.yaml': 'n: 1' }, (root) => ({
      embedded: inside(root, { 'conf/db.yaml': 'a: 1' }),
    }));
    for (const to of ['base', 'local'])
      expect(failure(() => edit(config, 'db', (file) => file.set('a', 2), { to }))).toMatchObject({
        code: 'WRITE',
        message: expect.stringMatching(/embedded/),
      });
    edit(config, 'log', (file) => file.set('n', 2));
    const watcher = await watch(config);
    onTestFinished(() => watcher.close());
    expect([config.db.a, config.log.n, existsSync(join(dir, 'conf'))]).toEqual([1, 2, false]);
    write(dir, { 'etc/db.yaml': 'a: 5' });
    await vi.waitFor(() => expect(config.db.a).toBe(5), { timeout: 20_000 });
  });

  it("serves node-config's files, but for code", () => {
    const embedded = { 'none/default.json': '{"a": 1}', 'none/production.yaml': 'b: 2' };
    const options = { dir: 'none', env: { source: { NODE_ENV: 'production' } } };
    expect(snapshot(fromNodeConfig({ ...options, embedded }))).toEqual({ a: 1, b: 2 });
    expect(
      failure(() => validate(fromNodeConfig({ ...options, embedded: { ...embedded, 'none/default.js': '' } }))).message,
    ).toMatch(/cannot be embedded/);
  });

  it.each([
    [{ 'conf/db.yaml': { port: 1 } }, 'USAGE', /conf\/db.yaml must be the file's text/],
    [{ 'conf/db.yaml': new URL('file:///conf/db.yaml') }, 'USAGE', /must be the file's text/],
    [
      { '../conf/db.yaml': 'a: 1' },
      'DIR_NOT_FOUND',
      /the option embedded has no file of it, only paths such as \.\.\/conf\/db.yaml/,
    ],
  ])('refuses %j', (embedded, code, message) => {
    expect(failure(() => createConfig('conf', { embedded }))).toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  });
});

describe('yamlfold embed', () => {
  it('takes the shared files and what they include, and no secret of this machine', async () => {
    const { yamlfold, dir } = shell({
      'conf/db.yaml':
        'pool: !include parts/pool.yaml\nmine: !include parts/mine.local.yaml\nca: !file ca.yaml\n<<: !include parts/more.yaml',
      'conf/db.prod.yaml': 'a: 1\r\n',
      'conf/db.sops.yaml': await sopsFile({ pass: 'hunter2' }, [(await newKey()).recipient]),
      'conf/parts/pool.yaml': 'key: !file key.pem\ndeep: !include deep.json',
      'conf/parts/deep.json': '1',
      'conf/parts/more.yaml': '{}',
      'conf/db.local.yaml': 'pass: hunter2\nx: !include parts/laptop.yaml',
      ...Object.fromEntries(
        [
          'db.prod.local.yaml',
          'db.local.sops.yaml',
          '.env',
          'ca.yaml',
          'parts/key.pem',
          'parts/mine.local.yaml',
          'parts/laptop.yaml',
          'make.js',
        ].map((name) => [`conf/${name}`, 'a: hunter2']),
      ),
    });
    const { status, stderr } = yamlfold('embed --dir conf --out src/files.js');
    const { default: files } = await import(join(dir, 'src/files.js'));
    expect([status, Object.keys(files)]).toEqual([
      0,
      ['db.prod.yaml', 'db.sops.yaml', 'db.yaml', 'parts/deep.json', 'parts/more.yaml', 'parts/pool.yaml'].map(
        (name) => `conf/${name}`,
      ),
    ]);
    expect([JSON.stringify(files).includes('hunter2'), files['conf/db.prod.yaml']]).toEqual([false, 'a: 1\n']);
    for (const line of [
      /db.local.yaml: .*local/,
      /\.env: .*dotenv/,
      /key.pem: .*!file/,
      /ca.yaml: .*!file/,
      /make.js: .*code/,
    ])
      expect(stderr).toMatch(line);
  });

  it.each(['ts', 'mjs', 'cjs'])('keeps any text as text, in .%s', async (extension) => {
    const text = '__proto__: "`${a}` </script> <!-- \u2028 \\\\ */ \'"\n';
    const { yamlfold, dir } = shell({ ['__proto__']: text });
    yamlfold(`embed --file __proto__ --out files.${extension}`);
    const file = join(dir, `files.${extension}`);
    expect(readFileSync(file, 'utf8')).not.toMatch(/<\/script|<!--|\u2028/);
    expect(Object.entries((await import(file)).default)).toEqual([['__proto__', text]]);
  });

  it('fails --check on a stale module, and commands read the disk first', () => {
    const { yamlfold, dir } = shell({
      'conf/db.yaml': 'port: 1',
      'config.js': `import { createConfig } from 'yamlfold'; import embedded from './files.js';
        export default createConfig(['conf', ${JSON.stringify(tempDir({ 'db.yaml': 'pass: hunter2' }))}], { embedded });`,
    });
    yamlfold('embed --out files.js');
    const check = () => yamlfold('embed --config config.js --out files.js --check').status;
    expect(check()).toBe(0);
    write(dir, { 'conf/db.yaml': 'port: 2' });
    expect([check(), yamlfold('get db.port --config config.js').stdout]).toEqual([1, '2\n']);
  });
});
