import { Shape } from './shape.js';

export interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

export type SchemaResult =
  { readonly value: unknown; readonly issues?: undefined } | { readonly issues: readonly SchemaIssue[] };

/** The part of Standard Schema (https://standardschema.dev) that yamlfold needs. */
export interface StandardSchema {
  readonly '~standard': {
    readonly validate: (value: unknown) => SchemaResult | Promise<SchemaResult>;
    readonly types?: { readonly input: unknown; readonly output: unknown } | undefined;
  };
}

interface Describable {
  readonly jsonSchema?: { readonly input: (options: object) => Record<string, unknown> };
}

/** A section's schema, and what it tells about itself. */
export class Schema {
  private described: { shape: Shape | undefined } | undefined;

  constructor(readonly standard: StandardSchema) {}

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
    if (!this.described) {
      const json = this.toJsonSchema();
      this.described = { shape: json && new Shape([json], json) };
    }
    return this.described.shape;
  }
}
