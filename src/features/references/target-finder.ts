import {
  createMeasure,
  type Keys,
  type MergedSection,
  type Node,
  type Origin,
  overLimit,
  printPath,
  problem,
  type Settings,
  wholeTreesOf,
} from '#core';
import { withRequiredMappings } from '#features/schema';
import { Secrecy } from '#features/secrets';
import { call, type Steps } from '../../common/steps.js';
import { schemasOf } from '../schema/options.js';
import { ReferenceTarget, type Resolve } from './reference-target.js';

/** Finds the value that a `${section.key}` refers to, with its secrets marked. Each path is followed only once. */
export class TargetFinder {
  /** The sections that were looked at, whether or not they exist. */
  readonly sections = new Set<string>();
  private readonly found = new Map<string, Node>();
  /** Each section with the mappings that its schema implies. */
  private readonly trees = new Map<MergedSection, Node | undefined>();
  private readonly secrecies = new Map<MergedSection, Secrecy>();
  private readonly measure: ReturnType<typeof createMeasure>;
  private totalValues = 0;

  constructor(
    private readonly sectionOf: (name: string) => MergedSection | undefined,
    private readonly settings: Settings,
    private readonly resolve: Resolve,
  ) {
    this.measure = createMeasure(settings.limits);
  }

  /** `keys` and `origin` say where the reference is written, for errors. */
  *find(path: Keys, keys: Keys, origin: Origin): Steps<Node | undefined> {
    const { limits } = this.settings;
    const id = JSON.stringify(path);
    const node = this.found.get(id) ?? (yield* call(this.follow(path, keys, origin)));
    if (!node) return undefined;
    this.found.set(id, node);
    this.totalValues += this.measure(node, keys).values - 1;
    if (this.totalValues > limits.values) throw overLimit(limits, 'values', keys, origin);
    return node;
  }

  private *follow(path: Keys, keys: Keys, origin: Origin): Steps<Node | undefined> {
    this.sections.add(String(path[0]));
    const section = this.sectionOf(String(path[0]));
    if (!section) return undefined;
    const refuse = (at: Keys): never => {
      const message = `the default of ${printPath(at)} is different each time, so it cannot be referred to; set that key`;
      throw problem('UNRESOLVED', message, printPath(keys), origin);
    };
    const target = new ReferenceTarget(path, this.resolve, refuse);
    const { name, layers } = section;
    const schemas = schemasOf(this.settings);
    const [{ whole }, schema] = [schemas, schemas.of(name)];
    const isWhole = whole !== undefined;
    const isRequired = (): boolean => whole?.shape?.requires(name) ?? false;
    if (!this.trees.has(section))
      this.trees.set(section, isWhole ? withRequiredMappings(section.tree, schema?.shape, isRequired) : section.tree);
    const node = yield* call(target.find(this.trees.get(section), schema?.shape, isWhole || layers.hasWholeFiles));
    if (!node) return undefined;
    const secrecy =
      this.secrecies.get(section) ?? new Secrecy(this.settings, [name], section.tree, wholeTreesOf(layers));
    this.secrecies.set(section, secrecy);
    return secrecy.mark(node, path);
  }
}
