import { isDeepStrictEqual } from '../../platform/host/values.js';
import type { Branch } from './description.js';
import { variablesOfMark } from './marks.js';
import type { Shape } from './shape.js';
import { metaOf, plainZodType } from './zod/describe-zod.js';
import type { Zod } from './zod/zod-definition.js';

/** A key that has an `env` mark. */
export interface MarkedKey {
  /** The path, relative to the schema's root. `*` is any item of a list, or any key of a record. */
  readonly keys: readonly string[];
  readonly names: readonly string[];
  /** Whether it is inside a list or a record, and so does not identify a single key. */
  readonly isRepeated: boolean;
  /** The options of unions that it is in, outermost first. */
  readonly conditions: readonly Condition[];
}

/** One option of the union of mappings at the path `at`. */
export interface Condition {
  readonly at: readonly string[];
  readonly union: Shape;
  readonly option: unknown;
}

/** For each union that has marks, by its path: the option that applies. */
export type Choices = ReadonlyMap<string, unknown>;

/** A lazy schema can create new parts without end. */
const MAX_PARTS = 100_000;
const DEEPEST = 32;

export function keysWithVariables(root: Shape): MarkedKey[] {
  const found: MarkedKey[] = [];
  const add = (place: Omit<MarkedKey, 'names'>, names: readonly string[] | undefined): unknown =>
    names && found.push({ ...place, names });
  let visits = 0;
  let hasDiscriminator = false as boolean;
  // A recursive schema is visited only once, because deeper marks would name the same variables again.
  const visit = (shape: Shape | undefined, place: Omit<MarkedKey, 'names'>, above: readonly unknown[]): void => {
    const { keys, isRepeated, conditions } = place;
    if (!shape || ++visits > MAX_PARTS || keys.length > DEEPEST) return;
    add(place, shape.marks.env);
    const branches = shape.branches.filter(
      ({ named, rest, items }) => (named ?? rest ?? items) && !above.includes(named ?? rest),
    );
    if (branches.length === 0) return;
    const inside = [...above, ...branches.flatMap(({ named, rest }) => named ?? rest ?? [])];
    const objects = branches.filter(({ isRecord, named }) => named && !isRecord);
    const options = new Set(objects.map(({ option }) => option));
    for (const option of options) {
      const optionShape = shape.narrowedTo(objects.filter((branch) => branch.option === option));
      const inner = options.size > 1 ? [...conditions, { at: keys, union: shape, option }] : conditions;
      for (const key of optionShape.keys) {
        // The key that chooses the branch must be read before any branch applies.
        const choosesBranch =
          options.size > 1 &&
          objects.every(({ named = {} }) => key in named) &&
          shape.child(key)?.values &&
          isDiscriminator(shape, objects, key);
        if (choosesBranch) hasDiscriminator = true;
        const child = { keys: keys.concat(key), isRepeated, conditions: choosesBranch ? conditions : inner };
        // Most keys are plain, and need no description.
        const schema = optionShape.branches.length === 1 ? optionShape.branches[0]?.named?.[key] : undefined;
        if (plainZodType(schema)) add(child, variablesOfMark(metaOf(schema as Zod)?.env));
        else visit(optionShape.child(key), child, inside);
      }
    }
    for (const { items = [], rest, named = {}, isRecord } of branches) {
      const others = new Set([...items, rest, ...(isRecord ? Object.values(named) : [])]);
      for (const other of others)
        if (other) visit(shape.of(other), { ...place, keys: [...keys, '*'], isRepeated: true }, inside);
    }
  };
  visit(root, { keys: [], isRepeated: false, conditions: [] }, []);
  // Several branches may have the same mark on the key that chooses between them.
  const isFirst = (mark: MarkedKey): boolean =>
    mark ===
    found.find(
      ({ keys, names, conditions }) =>
        conditions === mark.conditions && isDeepStrictEqual([keys, names], [mark.keys, mark.names]),
    );
  return hasDiscriminator ? found.filter(isFirst) : found;
}

/** Whether each value of the key belongs to only one branch. */
function isDiscriminator(union: Shape, branches: readonly Branch[], key: string): boolean {
  const values = branches.flatMap((branch) => union.narrowedTo([branch]).child(key)?.values ?? []);
  return new Set(values).size === values.length;
}
