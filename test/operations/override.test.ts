import { setImmediate as turn } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { override, withOverrides } from 'yamlfold';
import { z } from 'zod';
import { failure, jail } from '../support/jail.js';

const files = { 'db.yaml': 'n: 0\npool: {max: 5}', 'web.yaml': 'n: ${db.n}' };

it('undoes overrides in any order, once', () => {
  const { config } = jail(files);
  const [first, second] = [1, 2].map((n) => override(config, { db: { n, [`k${n}`]: n } }));
  config.runtime.db.n = 9;
  first();
  first();
  expect(config.db).toEqual({ n: 2, k2: 2, pool: { max: 5 } });
  second();
  expect(config.db.n).toBe(9);
});

it('works with using, and is dropped by runtime.clear', () => {
  const { config } = jail(files);
  {
    using undo = override(config, { db: { n: 1 } });
    expect([config.db.n, typeof undo]).toEqual([1, 'function']);
  }
  expect(config.db.n).toBe(0);
  override(config, { db: { n: 1 }, extra: { n: 1 } });
  config.runtime.clear('db');
  expect([config.db.n, config.extra.n]).toEqual([0, 1]);
  config.runtime.clear();
  expect(config.extra).toBeUndefined();
});

it('keeps 100 interleaved scopes apart, through held sections, get and references', async () => {
  const { config } = jail(files, { interpolate: true });
  const { db, web } = config;
  const { pool } = db;
  const read = () => [db.n, config.get('db.n'), web.n, db.pool === pool];
  read();
  const scopes = Array.from({ length: 100 }, (_, index) =>
    withOverrides(config, { db: { n: index + 1 } }, async () => {
      for (let round = 0; round < 2 + (index % 5); round++) {
        await (round % 2 ? turn() : Promise.resolve());
        expect(read()).toEqual([index + 1, index + 1, index + 1, true]);
      }
      return index;
    }),
  );
  await turn();
  expect(read()).toEqual([0, 0, 0, true]);
  expect(await Promise.all(scopes)).toEqual([...Array(100).keys()]);
  expect(read()).toEqual([0, 0, 0, true]);
});

it('nests, follows runtime values, and touches no other config', () => {
  const [{ config }, other] = [jail(files), jail(files)];
  const result = withOverrides(config, { db: { n: 1, a: 1 }, extra: { n: 1 } }, () =>
    withOverrides(config, { db: { n: 2 } }, () => {
      const before = config.db.b;
      config.runtime.db.b = 3;
      return [config.db.n, config.db.a, before, config.db.b, config.extra.n, other.config.db.n];
    }),
  );
  expect([result, config.extra]).toEqual([[2, 1, undefined, 3, 1, 0], undefined]);
});

it('leaves nothing behind after a throw, a rejection or in work that outlives it', async () => {
  const { config } = jail(files);
  const values = { db: { n: 1 } };
  const fail = () => {
    throw new Error(`saw ${config.db.n}`);
  };
  expect(() => withOverrides(config, values, fail)).toThrow('saw 1');
  await expect(withOverrides(config, values, () => turn().then(fail))).rejects.toThrow('saw 1');
  const { late } = withOverrides(config, values, () => ({ late: turn().then(() => config.db.n) }));
  expect([await late, config.db.n]).toEqual([0, 0]);
});

it('covers a thenable that starts late', async () => {
  const { config } = jail(files);
  expect(await withOverrides(config, { db: { n: 1 } }, () => ({ then: (done) => done(config.db.n) }))).toBe(1);
});

it('validates within the scope alone', () => {
  const { config } = jail({}, { schemas: { db: z.object({ n: z.number() }) } });
  expect(withOverrides(config, { db: { n: 1 } }, () => config.db.n)).toBe(1);
  expect(failure(() => withOverrides(config, { db: { n: 'x' } }, () => config.db.n)).message).toMatch(
    /^withOverrides +db.n/,
  );
  expect(failure(() => config.db.n).message).toMatch(/required/);
});
