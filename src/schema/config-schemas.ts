import type { Schema, SectionSchema } from './schema.js';

/** The option `schema` or `schemas`, so that code which looks at one section need not know which was given. */
export class ConfigSchemas {
  private declared: ReadonlySet<string> | undefined;

  constructor(
    readonly whole: Schema | undefined,
    readonly sections: ReadonlyMap<string, Schema>,
  ) {}

  /** The sections that exist without a file. */
  get names(): ReadonlySet<string> {
    return (this.declared ??= new Set(this.whole ? this.whole.shape?.keys : this.sections.keys()));
  }

  get isEmpty(): boolean {
    return !this.whole && this.sections.size === 0;
  }

  of(name: string): SectionSchema | undefined {
    const { whole } = this;
    if (!whole) return this.sections.get(name);
    return {
      shape: whole.shape?.child(name),
      isOpaque: whole.isOpaque,
      get marks() {
        return whole.marks?.isSecret ? whole.marks : whole.marks?.child(name);
      },
    };
  }
}
