import * as v from 'valibot';
import { z } from 'zod';
import { z as z3 } from 'zod/v3';

const zodStyle = {
  withDefault: (schema, value) => schema.default(value),
  rule: (schema, test, path, message) => schema.refine(test, { path, message }),
  transform: (schema, change) => schema.transform(change),
  parse: (schema, value) => schema.parse(value),
};

/** Each supported library, with its own spelling of what the tests need. */
export const LIBRARIES = [
  ['zod 4', z, zodStyle],
  ['zod 3', z3, zodStyle],
  [
    'valibot',
    v,
    {
      withDefault: v.optional,
      rule: (schema, test, path, message) =>
        v.pipe(schema, path.length > 0 ? v.forward(v.check(test, message), path) : v.check(test, message)),
      transform: (schema, change) => v.pipe(schema, v.transform(change)),
      parse: v.parse,
    },
  ],
];

/** A Standard Schema that tells nothing about itself. */
export const opaque = (schema) => ({
  '~standard': { version: 1, vendor: 'own', validate: schema['~standard'].validate },
});
