import {
  type Expectation,
  groupBy,
  type MergedSection,
  type Node,
  type SameInstance,
  type Unit,
  type Validated,
  type Validator,
} from '#core';
import { applySchema } from './apply-schema.js';
import type { MarkedKey } from './marked-keys.js';
import { type ConfigSchemas, schemaOfUnit, type SchemaOptions } from './options.js';
import { type Outputs, withoutSection } from './outputs.js';
import { takesMapping } from './run-schema.js';
import { type SectionSchema, UserSchema } from './schema.js';
import { topLevelOf } from './top-level.js';

export function createValidator({ schema, schemas = {} }: SchemaOptions): Validator {
  const sections = new Map(Object.entries(schemas).map(([name, each]) => [name, new UserSchema(each)]));
  return new SchemaValidator(schema && new UserSchema(schema), sections);
}

/** The option `schema` or `schemas`. Code that looks at one section need not know which was given. */
export class SchemaValidator implements Validator, ConfigSchemas {
  readonly isForWholeConfig: boolean;
  private marked: ReadonlyMap<string, readonly MarkedKey[]> | undefined;
  private everyMarked: readonly MarkedKey[] | undefined;
  private declared: ReadonlySet<string> | undefined;
  private readonly partsOfWhole = new Map<string, SectionSchema>();

  constructor(
    readonly whole: UserSchema | undefined,
    readonly sections: ReadonlyMap<string, UserSchema>,
  ) {
    this.isForWholeConfig = whole !== undefined;
  }

  get names(): ReadonlySet<string> {
    return (this.declared ??= new Set(this.whole ? this.whole.shape?.keys : this.sections.keys()));
  }

  expectationOf(name: string): Expectation | undefined {
    const schema = this.sections.get(name);
    if (!schema) return undefined;
    const types = [...(schema.shape?.types ?? [])];
    return {
      mayChangeKind: schema.mayChangeKind || types.some((type) => type !== 'object' && type !== 'array'),
      takesMapping: () => takesMapping(schema),
      takesOnlyMapping: schema.shape?.isMapping ?? false,
    };
  }

  join(sections: readonly MergedSection[]): Node {
    return topLevelOf(sections, this);
  }

  validate(unit: Unit, memory: unknown, isSameInstance: SameInstance): Validated | undefined {
    const schema = schemaOfUnit(unit);
    return schema && applySchema(unit, schema, memory as Outputs | undefined, isSameInstance);
  }

  forget(memory: unknown, name: string): unknown {
    return withoutSection(memory as Outputs, name);
  }

  markedIn(name: string): readonly MarkedKey[] {
    const { whole } = this;
    if (whole)
      return (this.marked ??= groupBy(whole.keysWithVariables, ({ keys }) => keys.slice(0, 1))).get(name) ?? [];
    return (this.sections.get(name)?.keysWithVariables ?? []).map(({ keys, conditions, ...mark }) => ({
      ...mark,
      keys: [name, ...keys],
      conditions: conditions.map((condition) => ({ ...condition, at: [name, ...condition.at] })),
    }));
  }

  get allMarked(): readonly MarkedKey[] {
    return (this.everyMarked ??=
      this.whole?.keysWithVariables.filter(({ keys }) => keys.length > 0) ??
      [...this.sections.keys()].flatMap((name) => this.markedIn(name)));
  }

  of(name: string): SectionSchema | undefined {
    const { whole, partsOfWhole } = this;
    if (!whole) return this.sections.get(name);
    if (!partsOfWhole.has(name))
      partsOfWhole.set(name, {
        shape: whole.shape?.child(name),
        isOpaque: whole.isOpaque,
        get marks() {
          return whole.marks?.isSecret ? whole.marks : whole.marks?.child(name);
        },
      });
    return partsOfWhole.get(name);
  }
}
