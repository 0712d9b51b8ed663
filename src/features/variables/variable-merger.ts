import { fromText, fromTextAs, wantedTypes } from '../../common/from-text.js';
import { isSameTree } from '../../common/same.js';
import { belowTemplates, referredVariables } from '../../common/template.js';
import { attempt, ConfigError, displayOrigin, type Origin, problem, quietly } from '../../core/errors.js';
import { mergeLayers } from '../../core/files/merge-layers.js';
import type { SectionLayers, VariableReport } from '../../core/store/section.js';
import { groupBy } from '../../core/tree/group-by.js';
import { type Limits, overLimit } from '../../core/tree/limits.js';
import { mergeNodes } from '../../core/tree/merge.js';
import { nest, type Placed } from '../../core/tree/nest.js';
import { emptyMap, isBlank, mapChildren, type Node, type SecretMark, toNode } from '../../core/tree/node.js';
import { printPath } from '../../core/tree/path.js';
import { isIndex, type Key, type Keys } from '../../core/tree/plain.js';
import { dirname } from '../../platform/host/path.js';
import { inherit } from '../inheritance/inherit.js';
import type { ConfigSchemas } from '../schema/config-schemas.js';
import type { Choices } from '../schema/marked-keys.js';
import { takesMapping } from '../schema/run-schema.js';
import type { SectionSchema } from '../schema/schema.js';
import { type Shape, shapeAt } from '../schema/shape.js';
import type { Answers } from '../sources/source.js';
import type { Matcher, Spot } from './matcher.js';
import type { VariableSet } from './variable-set.js';
import { type Variable, type VariableLayer, variableNameOf } from './variable.js';

export interface MergerOptions {
  readonly limits: Limits;
  readonly schemas: ConfigSchemas;
  readonly inherit: boolean;
  /** Undefined if the option was not given. */
  readonly interpolate: boolean | undefined;
  readonly includeRoots: readonly string[] | undefined;
}

/** Lays the sources and the variables that are meant for one section over what its files say. */
export class VariableMerger {
  readonly report: VariableReport;
  private readonly schema: SectionSchema | undefined;
  private referred: Set<string> | undefined;

  constructor(
    private readonly name: string,
    private readonly layers: SectionLayers,
    private readonly variables: VariableSet,
    private readonly matcher: () => Matcher,
    private readonly options: MergerOptions,
  ) {
    this.report = {
      set: variables,
      errors: [],
      warnings: [],
      empty: new Map(),
      files: new Set(),
      directories: new Set(),
    };
    this.schema = options.schemas.of(name);
  }

  merge(sources: Answers, choices: Choices): SectionLayers {
    const { name, layers } = this;
    let tree = layers.tree && this.options.includeRoots ? this.typeIncludedText(layers.tree, [name]) : layers.tree;
    const layOwn = (layer: VariableLayer): void => {
      if (layer.length > 0)
        tree = this.lay(
          tree,
          layer.filter((variable) => this.matcher().sectionOf(variable) === name),
        );
    };
    const { ofSources, others } = this.variables.layersFor(name, choices);
    sources.forEach((source, index) => {
      const own = source?.sections.get(name);
      if (own) tree = this.lay(mergeLayers(name, own.files, tree), own.variables);
      ofSources[index]?.forEach(layOwn);
    });
    others.forEach(layOwn);
    return { ...layers, tree, variables: this.report };
  }

  /** Finds each variable's key and gives its text a type. */
  place(tree: Node | undefined, layer: VariableLayer): Placed[] {
    const { name, options, report } = this;
    // An heir's keys count as its own. Broken inheritance is reported later, if no higher layer mends it.
    const withHeirs = tree && options.inherit ? quietly(() => inherit(tree, name, options.limits).tree) : undefined;
    const section = { keys: [name], node: withHeirs ?? tree, shape: this.schema?.shape };
    const placed = new Map<string, Placed>();
    for (const variable of layer) {
      const failure = attempt(() => this.add(variable, section, placed));
      if (!failure) continue;
      if (!variable.isBare || !this.isMapping(section.node)) report.errors.push(failure);
      else if (!variable.isShared) this.ignore(variable, [name], 'a mapping takes only JSON, so this is ignored');
    }
    return [...placed.values()];
  }

  private lay(base: Node | undefined, layer: VariableLayer): Node | undefined {
    return inOrder(layer).reduce((tree, batch) => {
      const placed = this.place(tree, batch);
      const merged = placed.length === 0 ? tree : attempt(() => mergeNodes(tree, nest(placed, 1), [this.name]));
      if (merged instanceof ConfigError) this.report.errors.push(merged);
      return merged instanceof ConfigError ? tree : merged;
    }, base);
  }

  private add(given: Variable, section: Spot, placed: Map<string, Placed>): void {
    const { limits } = this.options;
    if (given.keys.length > limits.depth) throw overLimit(limits, 'depth', [this.name], given.origin);
    const isRefused = (shape: Shape, key: Key): boolean =>
      shape.refuses(key) || (shape.lacks(key) && this.hasOtherUse(given));
    const { variable, spot, refusedBy } = this.matcher().find(
      given,
      section,
      this.schema?.isOpaque ?? false,
      isRefused,
    );
    const { keys } = spot;
    const hint = refusedBy?.speller.didYouMean(String(keys.at(-1)));
    if (refusedBy) return this.ignore(variable, keys, `the schema has no such key, so it is ignored${hint}`);

    const [node, path] = [this.read(variable, spot), printPath(keys)];
    const rival = placed.get(path)?.node;
    if (!node || (rival && (node.text === '' || isSameTree(rival, node)))) return;
    if (rival && rival.text !== '')
      throw problem('CONFLICT', `${displayOrigin(rival.origin)} sets this too; keep one`, path, given.origin);
    placed.set(path, { keys, node });
  }

  /** Undefined if the variable sets nothing. */
  private read(variable: Variable, spot: Spot): Node | undefined {
    const { content, origin, isServiceLink } = variable;
    const { keys, shape, model } = spot;
    if (typeof content !== 'string' && !('file' in content)) {
      if ('failure' in content) throw content.failure;
      const { limits } = this.options;
      return toNode(content.data, { origin, limits, keys, patches: true, marks: { isSecret: variable.isSecret } });
    }
    // Kubernetes sets `DB_PORT` to a URL for a service called db, which is not meant for a port or a number.
    if (isServiceLink && (wantedTypes({ shape, below: model })[0] !== 'string' || /port$/i.test(String(keys.at(-1)))))
      return undefined;
    const node =
      typeof content === 'string'
        ? this.readText(content, variable, spot)
        : this.readFile(content.file, variable, spot);
    if (!node) this.report.empty.set(printPath(keys), origin);
    return node;
  }

  private readFile(file: string, variable: Variable, spot: Spot): Node | undefined {
    if (file === '') return undefined;
    const text = this.variables.readSecret(file, spot.keys, variable.origin);
    if (text !== '') this.report.files.add(file);
    if (variable.origin.kind === 'secret') this.report.directories.add(dirname(file));
    return this.readText(text, { ...variable, isSecret: true }, spot);
  }

  private readText(text: string, { origin, isSecret, as }: Variable, spot: Spot): Node | undefined {
    const { keys, shape, model } = spot;
    if (text !== '' && origin.file) this.report.files.add(origin.file);
    if (as) return fromTextAs(as, text, { keys, origin, limits: this.options.limits, isSecret });
    const isMapping = keys.length === 1 && !model && !shape?.types && this.isMapping(model);
    return this.type(text, isMapping ? { ...spot, model: emptyMap(origin) } : spot, origin, isSecret);
  }

  private type(
    text: string,
    { keys, model, shape }: Spot,
    origin: Origin,
    isSecret: SecretMark | undefined,
  ): Node | undefined {
    const { limits, interpolate } = this.options;
    const below = interpolate ? belowTemplates(model) : model;
    const isLenient = this.schema?.isOpaque && (keys.length > 1 || below?.kind !== 'map');
    return fromText(text, { keys, origin, shape, below, limits, isSecret, isLenient });
  }

  /** The text of a `!file` takes its type as a secret file's does, which needs the layers below it. */
  private typeIncludedText(node: Node, keys: Keys): Node | undefined {
    const { origin, text, replaced, written } = node;
    if (origin.kind !== 'secret' || text === undefined)
      return mapChildren(node, (child, key) => this.typeIncludedText(child, [...keys, key]));
    const shape = shapeAt(this.schema?.shape, keys.slice(1));
    const typed = this.type(text, { keys, node: replaced, model: replaced, shape }, origin, true);
    return typed ? { ...mergeNodes(replaced, typed, keys), written } : replaced;
  }

  /** Whether a layer or the schema says that the section is one, as an empty file does. */
  private isMapping(tree: Node | undefined): boolean {
    const { schema, layers } = this;
    if (tree && !(isBlank(tree) && schema)) return tree.kind === 'map';
    if (schema?.shape?.types) return schema.shape.takes('object');
    return (!tree && layers.files.length > 0) || (schema !== undefined && !schema.shape && takesMapping(schema));
  }

  private ignore(variable: Variable, keys: Keys, message: string): void {
    if (!this.hasOtherUse(variable))
      this.report.warnings.push({ message, path: printPath(keys), origin: variable.origin });
  }

  /** Whether a name with the prefix is also an alias, or stands in a `${...}`. */
  private hasOtherUse({ isLoose, origin }: Variable): boolean {
    const name = variableNameOf(origin);
    const { tree } = this.layers;
    this.referred ??= new Set(
      tree && this.options.interpolate ? referredVariables(tree, []).map(([each]) => each) : [],
    );
    return isLoose && name !== undefined && (this.variables.table.isNamed(name) || this.referred.has(name));
  }
}

/**
 * Batches of variables whose paths have one length. Earlier items of a list go first, so that later ones find their place.
 * Then short paths do, so that `APP_DB__POOL__MAX` meets the keys and types that `APP_DB__POOL` brought.
 */
function inOrder(layer: VariableLayer): Variable[][] {
  const indexesOf = ({ keys }: Variable): string =>
    keys.map((key) => (isIndex(key) ? key.padStart(9, '0') : '')).join('');
  const byIndexes = [...groupBy(layer, indexesOf)].sort(([a], [b]) => (a < b ? -1 : 1));
  const batches: Variable[][] = [];
  for (const variable of byIndexes.flatMap(([, group]) => group.sort((a, b) => a.keys.length - b.keys.length))) {
    if (batches.at(-1)?.[0]?.keys.length === variable.keys.length) batches.at(-1)?.push(variable);
    else batches.push([variable]);
  }
  return batches;
}
