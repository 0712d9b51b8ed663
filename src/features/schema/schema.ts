import { loadSchemaAdapters } from '#on-demand';
import type { SchemaIssue, SchemaResult, StandardSchema } from './description.js';
import { keysWithVariables, type MarkedKey } from './marked-keys.js';
import { Shape } from './shape.js';
import { asZod, describeZod, endsInPipe } from './zod/describe-zod.js';
import { MAY_HAVE_ANY, type Survey, surveyZod } from './zod/survey-zod.js';
import type { Zod } from './zod/zod-definition.js';

interface Describable {
  readonly jsonSchema?: { readonly input: (options: object) => Record<string, unknown> };
}

interface Parsing {
  safeParse?(value: unknown, options: object): { success: boolean; data: unknown; error: { issues: SchemaIssue[] } };
}

/** What a schema tells about one section. */
export interface SectionSchema {
  /** What it takes. Undefined if its library cannot say. */
  readonly shape: Shape | undefined;
  /** Like `shape`, but it includes the steps after each pipe, because those can have marks too. */
  readonly marks: Shape | undefined;
  /** Whether the schema's types are unknown. Text is then not rejected early, but only by running the schema. */
  readonly isOpaque: boolean;
}

/** A schema that can be run: that of one section, or that of the whole config. */
export class UserSchema implements SectionSchema {
  private described: { shape: Shape | undefined } | undefined;
  private allSteps: Shape | undefined;
  private surveyed: Survey | undefined;
  private marked: readonly MarkedKey[] | undefined;
  private readonly zod: Zod | undefined;

  constructor(readonly standard: StandardSchema) {
    this.zod = asZod(standard);
  }

  validate(input: unknown): SchemaResult | Promise<SchemaResult> {
    const { standard } = this;
    const nativeZod = (this.zod as unknown) === standard ? (standard as Parsing) : undefined;
    if (!nativeZod?.safeParse) return standard['~standard'].validate(input);
    // zod 4 would compile a parser for each object. A config is validated too few times for that to pay off.
    const { success, data, error } = nativeZod.safeParse(input, { jitless: true });
    return success ? { value: data } : { issues: error.issues };
  }

  /** The schema's input as JSON Schema, if its library can say. */
  toJsonSchema(): Record<string, unknown> | undefined {
    const { jsonSchema } = this.standard['~standard'] as Describable;
    try {
      return jsonSchema?.input({ target: 'draft-07', libraryOptions: { unrepresentable: 'any' } });
    } catch {
      return undefined; // The standard lets a library throw for what JSON Schema cannot express.
    }
  }

  get shape(): Shape | undefined {
    return (this.described ??= { shape: this.describe('input') }).shape;
  }

  get marks(): Shape | undefined {
    return this.zod ? (this.allSteps ??= this.describe('all')) : this.shape;
  }

  /** Whether its last step is a transform, which may make a scalar of a mapping. */
  get mayChangeKind(): boolean {
    return this.zod !== undefined && endsInPipe(this.zod);
  }

  get survey(): Survey {
    return (this.surveyed ??= this.zod ? surveyZod(this.zod) : MAY_HAVE_ANY);
  }

  get keysWithVariables(): readonly MarkedKey[] {
    return (this.marked ??= this.survey.hasEnv && this.marks ? keysWithVariables(this.marks) : []);
  }

  get isOpaque(): boolean {
    return !this.shape;
  }

  /** Builds a new description on every call, unlike `shape` and `marks`, which are cached. */
  describe(side: 'input' | 'all'): Shape | undefined {
    if (!this.zod) return loadSchemaAdapters().describeByJsonSchema(this);
    const describe = describeZod(side);
    return new Shape([describe(this.zod)], describe);
  }
}
