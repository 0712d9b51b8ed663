import { Shape, type UserSchema } from '#features/schema';
import { withArktypeMarks } from './arktype-marks.js';
import { describeJsonSchema } from './describe-json-schema.js';

/** For libraries other than zod and valibot. Undefined if the library cannot give a JSON Schema either. */
export function describeByJsonSchema(schema: UserSchema): Shape | undefined {
  const jsonSchema = schema.toJsonSchema();
  if (!jsonSchema) return undefined;
  const root = withArktypeMarks(jsonSchema, schema.standard);
  const describe = describeJsonSchema(root);
  return new Shape([describe(root)], describe);
}
