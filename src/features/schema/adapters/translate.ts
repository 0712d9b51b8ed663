import type { Mapping } from '#core';
import type { Definition, RunResult, Translation, Zod } from '#features/schema';

/** How another library stores and runs its schemas. */
export interface Library<S extends object> {
  /** `inner` translates a schema inside this one. */
  define(schema: S, inner: (schema: S) => Zod): Translation;
  run(schema: S, value: unknown): RunResult;
  meta(schema: S): Mapping | undefined;
}

/** A schema of that library in zod 4's form. Each part is translated when it is first looked at. */
export function translate<S extends object>(root: S, library: Library<S>): Zod {
  const known = new Map<S, Zod>();
  const inner = (schema: S): Zod => {
    let def: Definition | undefined;
    const made: Zod = known.get(schema) ?? {
      meta: () => library.meta(schema),
      _zod: {
        get def() {
          return (def ??= library.define(schema, inner) as Definition);
        },
        get innerType() {
          return this.def.innerType;
        },
        get optin() {
          return /^(?:optional|prefault)$/.test(this.def.type) ? 'optional' : undefined;
        },
        run: ({ value }) => library.run(schema, value),
      },
    };
    known.set(schema, made);
    return made;
  };
  return inner(root);
}

/** A default that goes through the schema, as those of zod 3 and valibot do. */
export function prefault(innerType: Zod, read: () => unknown): Translation {
  return {
    type: 'prefault',
    innerType,
    get defaultValue() {
      return read();
    },
  };
}
