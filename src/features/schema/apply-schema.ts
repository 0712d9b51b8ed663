import {
  attempt,
  combine,
  ConfigError,
  emptyMap,
  isMapping,
  NO_LAYER,
  problem,
  type SameInstance,
  throwAll,
  toValue,
  type Unit,
  type Validated,
} from '#core';
import { loadSchemaAdapters, loadSchemaReports } from '#on-demand';
import { isSameData } from '../../common/same.js';
import { chooseReadings } from './choose-readings.js';
import { droppedKeys } from './dropped-keys.js';
import { type IsSame, keepOutputs, type Outputs } from './outputs.js';
import { withRequiredMappings } from './required-mappings.js';
import { runOnNothing, runSchema } from './run-schema.js';
import type { UserSchema } from './schema.js';

/** Runs a unit's schema. Where the input is unchanged since the `last` run, the output of that run is reused. */
export function applySchema(
  unit: Unit,
  schema: UserSchema,
  last: Outputs | undefined,
  isSameInstance: SameInstance,
): Validated {
  const { at, sections, tree: written } = unit;
  const { survey, shape } = schema;
  const errors = sections.flatMap((section) => section.errors);
  const generated = new Map<string, unknown>();
  const fill = (input: unknown): unknown =>
    shape?.canRunAlone === false
      ? loadSchemaAdapters().withGeneratedDefaults(input, schema, last?.generated, generated)
      : input;
  const outcome = attempt(() => {
    const filled = at.length === 0 ? withRequiredMappings(written, shape, () => true) : written;
    const tree = filled && chooseReadings(filled, shape, at);
    const isKeyOfWholeFile = sections.some(({ layers }) => layers.hasWholeFiles);
    const { input, result } = tree
      ? runSchema(at, tree, fill(toValue(tree)), schema)
      : runOnNothing(at, schema, isKeyOfWholeFile, fill);
    if (survey.hasTextAsAmount)
      loadSchemaReports().refuseTextAsAmount(tree ?? (input === undefined ? undefined : emptyMap(NO_LAYER)), shape, at);
    if (result.issues) throw loadSchemaReports().schemaError(result.issues, unit, tree);
    const isSame: IsSame = (a, b) => isSameData(a, b, isSameInstance);
    return { tree, outputs: { ...keepOutputs(shape, input, result.value, last, isSame), generated } };
  });
  if (outcome instanceof ConfigError)
    throw errors.length === 0
      ? outcome
      : combine([...errors, ...loadSchemaReports().withoutReportedKeys(unit, outcome)]);
  throwAll(errors);
  const { output } = outcome.outputs;
  if (at.length === 0 && !isMapping(output)) throw problem('USAGE', 'the output of options.schema must be a mapping');
  const warnings = written
    ? [
        ...droppedKeys(written, output, shape, at),
        ...(survey.hasDeprecated ? loadSchemaReports().deprecatedKeys(written, schema.marks, at) : []),
      ]
    : [];
  return { value: output, tree: outcome.tree, memory: outcome.outputs, warnings };
}
