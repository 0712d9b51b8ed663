import type { Limits } from '../tree/limits.js';
import { mergeNodes } from '../tree/merge.js';
import { type Node, toNode } from '../tree/node.js';
import type { Mapping } from '../tree/plain.js';
import type { LoadedUnit, UnitName } from './unit.js';

/** Values that a program has set, by section. */
export interface Overrides {
  readonly name: 'config.runtime' | 'override' | 'withOverrides';
  readonly values: Mapping;
}

/** One call of `withOverrides`. */
export interface Scope {
  readonly overrides: Overrides;
  /** The units as this scope sees them, and the store's version when each was built. */
  readonly built: Map<UnitName, { readonly unit: LoadedUnit; readonly version: string }>;
}

export interface OpenScopes {
  readonly isAnyOpen: boolean;
  /** The scopes around the caller, outermost first. */
  current(): Scope[];
}

/** What one override says about one section. */
interface Entry {
  readonly name: Overrides['name'];
  readonly value: unknown;
  readonly below: Entry | undefined;
  /** The result of merging it and all below it over `base`. */
  merged?: { readonly base: Node | undefined; readonly tree: Node };
}

/**
 * The overrides at one moment. A stack shares all but its top with the one that it was made from, so one more override
 * costs the same however many there are.
 */
export class OverrideStack {
  constructor(
    readonly top?: Overrides,
    readonly below?: OverrideStack,
    private readonly sections: ReadonlyMap<string, Entry> = new Map(),
  ) {}

  with(top: Overrides): OverrideStack {
    const sections = new Map(this.sections);
    for (const [section, value] of Object.entries(top.values))
      if (value !== undefined) sections.set(section, { name: top.name, value, below: sections.get(section) });
    return new OverrideStack(top, this, sections);
  }

  /** The sections that any override sets. */
  get names(): string[] {
    return [...this.sections.keys()];
  }

  /** The value of a section in the highest override that sets it. */
  valueOf(section: string): unknown {
    return this.sections.get(section)?.value;
  }

  mergeOver(base: Node | undefined, section: string, limits: Limits): Node | undefined {
    const pending: Entry[] = [];
    let entry = this.sections.get(section);
    for (; entry && !(entry.merged && entry.merged.base === base); entry = entry.below) pending.push(entry);
    return pending.reduceRight((lower, each) => {
      const origin = { kind: 'runtime', name: each.name } as const;
      const tree = mergeNodes(lower, toNode(each.value, { origin, limits, keys: [section], patches: true }), [section]);
      each.merged = { base, tree };
      return tree;
    }, entry?.merged?.tree ?? base);
  }
}
