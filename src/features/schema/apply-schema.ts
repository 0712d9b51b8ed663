import {
  attempt,
  combine,
  ConfigError,
  emptyMap,
  isMapping,
  type Issue,
  type Keys,
  NO_LAYER,
  nodeAt,
  parsePath,
  printPath,
  problem,
  quietly,
  reasonOf,
  type SameInstance,
  throwAll,
  toValue,
  type Unit,
  type Validated,
} from '#core';
import { isSameData } from '../../common/same.js';
import { isTemplate } from '../../common/template.js';
import { chooseReadings } from './choose-readings.js';
import { refuseTextAsAmount } from './defaults.js';
import { droppedKeys } from './dropped-keys.js';
import { withGeneratedDefaults } from './generated-defaults.js';
import { deprecatedKeys } from './marked-keys.js';
import { type IsSame, keepOutputs, type Outputs } from './outputs.js';
import { withRequiredMappings } from './required-mappings.js';
import { runOnNothing, runSchema } from './run-schema.js';
import { schemaError } from './schema-error.js';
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
    shape?.canRunAlone === false ? withGeneratedDefaults(input, schema, last?.generated, generated) : input;
  const outcome = attempt(() => {
    const filled = at.length === 0 ? withRequiredMappings(written, shape, () => true) : written;
    const tree = filled && chooseReadings(filled, shape, at);
    const isKeyOfWholeFile = sections.some(({ layers }) => layers.hasWholeFiles);
    const { input, result } = tree
      ? runSchema(at, tree, fill(toValue(tree)), schema)
      : runOnNothing(at, schema, isKeyOfWholeFile, fill);
    if (survey.hasTextAsAmount)
      refuseTextAsAmount(tree ?? (input === undefined ? undefined : emptyMap(NO_LAYER)), shape, at);
    if (result.issues) throw schemaError(result.issues, unit, tree);
    const isSame: IsSame = (a, b) => isSameData(a, b, isSameInstance);
    return { tree, outputs: { ...keepOutputs(shape, input, result.value, last, isSame), generated } };
  });
  if (outcome instanceof ConfigError)
    throw errors.length === 0 ? outcome : combine([...errors, ...withoutReportedKeys(unit, outcome)]);
  throwAll(errors);
  const { output } = outcome.outputs;
  if (at.length === 0 && !isMapping(output)) throw problem('USAGE', 'the output of options.schema must be a mapping');
  const warnings = written
    ? [
        ...droppedKeys(written, output, shape, at),
        ...(survey.hasDeprecated ? deprecatedKeys(written, schema.marks, at) : []),
      ]
    : [];
  return { value: output, tree: outcome.tree, memory: outcome.outputs, warnings };
}

/** Drops the schema's issues about keys that already have an error: a value that could not be read is missing too. */
function withoutReportedKeys({ sections, pipeline }: Unit, { code, issues }: ConfigError): ConfigError[] {
  const failed = new Set(
    sections.flatMap(({ errors, layers }) => [
      ...errors.flatMap((error) => error.issues.map(({ path }) => path)),
      ...(layers.failedPaths ?? []),
    ]),
  );
  // A mapping is missing too if such a value was all that it had.
  const above = new Set(
    [...failed].flatMap((path) => parsePath(path).map((_, depth, keys) => printPath(keys.slice(0, depth)))),
  );
  const isReported = ({ path }: Issue): boolean =>
    path !== '' && parsePath(path).some((_, depth, keys) => failed.has(printPath(keys.slice(0, depth + 1))));
  // A value that refers to one that failed has no error of its own.
  const wasWritten = ([name, ...keys]: Keys): boolean =>
    name !== undefined &&
    isTemplate(
      nodeAt(
        quietly(() => pipeline.merge(String(name)).tree),
        keys,
      ),
    );
  const isFalselyMissing = (issue: Issue): boolean =>
    reasonOf(issue)?.kind === 'missing key' && (above.has(issue.path) || wasWritten(parsePath(issue.path)));
  const others = issues.filter((issue) => !isReported(issue) && !isFalselyMissing(issue));
  return others.length === 0 ? [] : [new ConfigError(code, others)];
}
