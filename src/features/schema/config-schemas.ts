import { groupBy } from '../../core/tree/group-by.js';
import type { MarkedKey } from './marked-keys.js';
import type { Schema, SectionSchema } from './schema.js';

/** The option `schema` or `schemas`, so that code which looks at one section need not know which was given. */
export class ConfigSchemas {
  private marked: ReadonlyMap<string, readonly MarkedKey[]> | undefined;
  private declared: ReadonlySet<string> | undefined;

  constructor(
    readonly whole: Schema | undefined,
    readonly sections: ReadonlyMap<string, Schema>,
  ) {}

  /** The sections that the schemas name. */
  get names(): ReadonlySet<string> {
    return (this.declared ??= new Set(this.whole ? this.whole.shape?.keys : this.sections.keys()));
  }

  get isEmpty(): boolean {
    return !this.whole && this.sections.size === 0;
  }

  /** The keys of a section that have an `env` mark, from the top of the config. */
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
    return (
      this.whole?.keysWithVariables.filter(({ keys }) => keys.length > 0) ??
      [...this.sections.keys()].flatMap((name) => this.markedIn(name))
    );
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
