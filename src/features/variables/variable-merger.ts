import {
  attempt,
  ConfigError,
  displayOrigin,
  groupBy,
  isIndex,
  type Key,
  type Keys,
  mapTree,
  mergeLayers,
  mergeNodes,
  nest,
  type Node,
  overLimit,
  type Pipeline,
  type Placed,
  printPath,
  problem,
  quietly,
  type SectionLayers,
  type Settings,
  strongestMark,
} from '#core';
import type { Choices, SectionSchema, Shape } from '#features/schema';
import type { Answers } from '#features/sources';
import { variableNameOf } from '../../common/environment.js';
import { isJsonLike } from '../../common/read-as.js';
import { isSameTree } from '../../common/same.js';
import { referredVariables } from '../../common/template.js';
import { interpolates } from '../references/options.js';
import { renamedMessage, renamesIn } from '../renamed/options.js';
import { schemasOf } from '../schema/options.js';
import type { Matcher, Spot } from './matcher.js';
import { Outcomes } from './outcomes.js';
import { variablesIn } from './pass-variables.js';
import { VariableReader } from './variable-reader.js';
import type { LayersWithVariables, VariableReport } from './variable-report.js';
import type { Variable, VariableLayer } from './variable.js';

/** Merges the sources and the variables that are meant for one section over the values from its files. */
export class VariableMerger {
  readonly report: VariableReport;
  private readonly schema: SectionSchema | undefined;
  /** The key that each variable has been matched with, in case that reading its text then fails. */
  private readonly keysOfFailure = new Map<Variable, Keys>();
  private referred: Set<string> | undefined;

  private readonly settings: Settings;
  private readonly reader: VariableReader;

  constructor(
    private readonly pipeline: Pipeline,
    private readonly name: string,
    private readonly layers: SectionLayers,
  ) {
    this.settings = pipeline.settings;
    this.report = {
      set: variablesIn(pipeline).set,
      errors: [],
      warnings: [],
      failedPaths: [],
      outcomes: new Outcomes(),
      empty: new Map(),
      files: new Set(),
      directories: new Set(),
    };
    this.schema = schemasOf(pipeline.settings).of(name);
    this.reader = new VariableReader(pipeline.settings, layers, this.schema, this.report);
  }

  private get matcher(): Matcher {
    return variablesIn(this.pipeline).matcher;
  }

  merge(sources: Answers, choices: Choices): LayersWithVariables {
    const { name, layers, report } = this;
    let { tree } = layers;
    const layOwn = (layer: VariableLayer): void => {
      if (layer.length > 0)
        tree = this.lay(
          tree,
          layer.filter((variable) => this.matcher.sectionOf(variable) === name),
        );
    };
    const { outranked, ofSources, others } = report.set.layersFor(name, choices);
    outranked.forEach(layOwn);
    sources.forEach((source, index) => {
      const own = source?.sections.get(name);
      if (own) tree = this.lay(mergeLayers(name, own.files, tree), own.variables);
      for (const issue of own?.files.flatMap((layer) => (layer.original && layer.warnings) ?? []) ?? [])
        report.warnings.push(issue);
      ofSources[index]?.forEach(layOwn);
    });
    others.forEach(layOwn);
    // A spread that adds members is slow in Node 20, and this runs for each section.
    return Object.assign({}, layers, {
      tree,
      errors: layers.errors.concat(report.errors),
      warnings: layers.warnings.concat(report.warnings),
      failedPaths: report.failedPaths,
      empty: report.empty,
      variables: report,
    });
  }

  /** Finds each variable's key and gives its text a type. */
  place(tree: Node | undefined, layer: VariableLayer): Placed[] {
    const { name, pipeline, layers } = this;
    // An inherited key can be set too. Broken inheritance is reported later, if no higher layer fixes it.
    const complete = quietly(() => pipeline.runMergeHooks(name, tree, layers).tree);
    const section = { keys: [name], node: complete ?? tree, shape: this.schema?.shape };
    const placed = new Map<string, Placed>();
    for (const variable of layer) {
      const failure = attempt(() => this.add(variable, section, placed));
      if (failure) this.handleFailure(variable, failure, section.node);
    }
    return [...placed.values()];
  }

  private handleFailure(variable: Variable, failure: ConfigError, section: Node | undefined): void {
    const { origin, content, keys, isOutranked, isBare, isShared } = variable;
    const { outcomes, errors, failedPaths } = this.report;
    if (isOutranked) return outcomes.record(origin, { kind: 'outranked' });
    if (isBare && this.reader.isMapping(section)) {
      // `DEBUG=*` and `MAIL=/var/mail` are other programs', but text that looks like JSON was meant for this section.
      const isOthers = isShared && !(typeof content === 'string' && isJsonLike(content));
      if (isOthers) return outcomes.record(origin, { kind: 'not JSON', variable });
      return this.ignore(variable, [this.name], 'a mapping takes only JSON, so this is ignored');
    }
    outcomes.record(origin, { kind: 'reported' });
    errors.push(failure);
    failedPaths.push(printPath(this.keysOfFailure.get(variable) ?? keys));
  }

  private lay(base: Node | undefined, layer: VariableLayer): Node | undefined {
    if (layer.length === 0) return base;
    // In one layer, the new name of a key wins over its old one.
    const [old, current] = [true, false].map((isOld) => layer.filter(({ oldKeys }) => Boolean(oldKeys) === isOld));
    return [...inOrder(old ?? []), ...inOrder(current ?? [])].reduce((tree, batch) => {
      const placed = this.place(tree, batch);
      const merged = placed.length === 0 ? tree : attempt(() => mergeNodes(tree, nest(placed, 1), [this.name]));
      if (merged instanceof ConfigError) this.report.errors.push(merged);
      return merged instanceof ConfigError ? tree : merged;
    }, base);
  }

  private add(given: Variable, section: Spot, placed: Map<string, Placed>): void {
    const { limits } = this.settings;
    if (given.keys.length > limits.depth) throw overLimit(limits, 'depth', [this.name], given.origin);
    const isRefused = (shape: Shape, key: Key): boolean =>
      shape.refuses(key) || (shape.lacks(key) && this.hasOtherUse(given));
    const { variable, spot, refusedBy, newAt } = this.matcher.find(
      given,
      section,
      this.schema?.isOpaque ?? false,
      isRefused,
    );
    const { keys } = spot;
    const hint = refusedBy?.typoFinder.didYouMean(String(keys.at(-1)));
    if (refusedBy) return this.ignore(variable, keys, `the schema has no such key, so it is ignored${hint}`);

    this.keysOfFailure.set(given, keys);
    const [read, path] = [this.reader.read(variable, spot), printPath(keys)];
    if (!read) return;
    const { node = read, moves = [] } = renamesIn(this.settings)?.renamedInside(keys, read) ?? {};
    for (const move of [...(given.oldKeys ? [{ keys, writtenAt: given.oldKeys }] : []), ...moves])
      this.report.warnings.push({
        message: renamedMessage(move.keys),
        path: printPath(move.writtenAt),
        origin: given.origin,
      });
    const rival = placed.get(path)?.node;
    const isRepeat = rival && (node.text === '' || isSameTree(rival, node));
    if (rival && !isRepeat && rival.text !== '')
      throw problem('CONFLICT', `${displayOrigin(rival.origin)} sets this too; keep one`, path, given.origin);
    // Of two names for one key in one place, the one that is empty or says the same is dropped. Its secrecy still counts.
    const kept = isRepeat && rival ? rival : node;
    const isSecret = strongestMark([rival?.isSecret, node.isSecret]);
    placed.set(path, { keys, node: rival && isSecret ? mapTree(kept, (each) => ({ ...each, isSecret })) : kept });
    this.report.outcomes.record(
      given.origin,
      isRepeat ? { kind: 'outranked' } : { kind: 'placed', variable, keys, node, newAt },
    );
  }

  private ignore(variable: Variable, keys: Keys, message: string): void {
    const { origin, isOutranked } = variable;
    const isQuiet = isOutranked || this.hasOtherUse(variable);
    this.report.outcomes.record(origin, { kind: isQuiet ? 'not taken' : 'reported' });
    if (!isQuiet) this.report.warnings.push({ message, path: printPath(keys), origin });
  }

  /** Whether a name with the prefix is also an alias, or is used in a `${...}` reference. */
  private hasOtherUse({ ignoresCase, origin }: Variable): boolean {
    const name = variableNameOf(origin);
    const { tree } = this.layers;
    this.referred ??= new Set(
      tree && interpolates(this.settings) ? referredVariables(tree, []).map(([each]) => each) : [],
    );
    return ignoresCase && name !== undefined && (this.report.set.table.isNamed(name) || this.referred.has(name));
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
