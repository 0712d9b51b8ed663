import {
  asWritten,
  attempt,
  ConfigError,
  deepestNode,
  didYouMean,
  isObject,
  type Keys,
  type Leaf,
  type Limits,
  mapChildren,
  type MergedSection,
  type Node,
  type Origin,
  overLimit,
  printPath,
  problem,
  type SecretMark,
  type Settings,
  strongestMark,
  toNode,
  withReason,
} from '#core';
import { type VariableReport, variableReportOf, type VariableSet } from '#features/variables';
import { fromText } from '../../common/from-text.js';
import { isSecretPath } from '../../common/secret-name.js';
import { shapeAt } from '../../common/shapes.js';
import { call, runSteps, stepChildren, type Steps } from '../../common/steps.js';
import {
  MAX_TEMPLATE_DEPTH,
  outcomeOf,
  parseTemplate,
  type Part,
  type Reference,
} from '../../common/template-grammar.js';
import { belowTemplates, isTemplate, loneReference } from '../../common/template.js';
import { byteLength } from '../../platform/host/values.js';
import { schemasOf } from '../schema/options.js';
import { envOf } from '../variables/options.js';
import { TargetFinder } from './target-finder.js';

interface Text {
  readonly text: string;
  readonly isSecret: SecretMark;
  /** The variables that went into it. */
  readonly names: readonly string[];
  /** Whether the file put text of its own around a reference. */
  readonly isMixed?: boolean;
  /** The value of a variable that holds an object or a list instead of text. */
  readonly data?: unknown;
}

/** A reference that is the whole string expands to a node, and so keeps its type. */
type Expansion = Text | Node;

const MAX_STRINGS = 8;
const MAX_NAMES = 4;

/** Expands the templates of one section. In other sections, it expands only what those templates refer to. */
export class Interpolator {
  /** The keys that are not set because their references gave empty text, by path. */
  readonly empty = new Map<string, Origin>();
  readonly targets: TargetFinder;
  private readonly expansions = new Map<Node, Expansion | ConfigError | undefined>();
  private readonly limits: Limits;
  private totalBytes = 0;

  constructor(
    private readonly sectionOf: (name: string) => MergedSection | undefined,
    private readonly settings: Settings,
  ) {
    this.limits = settings.limits;
    this.targets = new TargetFinder(sectionOf, settings, (node, keys) => this.resolve(node, keys));
  }

  /** A key whose reference fails is left out. */
  section(name: string, tree: Node): { tree: Node | undefined; errors: ConfigError[] } {
    const errors = new Set<ConfigError>();
    const visit = (node: Node, keys: Keys): Node | undefined => {
      if (node.kind !== 'leaf') return mapChildren(node, (child, key) => visit(child, [...keys, key]));
      const result = needsResolving(node) ? attempt(() => runSteps(this.resolve(node, keys))) : node;
      if (!(result instanceof ConfigError)) return result;
      if (result.code === 'LIMIT') throw result;
      errors.add(result);
      return typeof keys.at(-1) === 'number' ? node : undefined;
    };
    return { tree: visit(tree, [name]), errors: [...errors] };
  }

  private *resolve(node: Node, keys: Keys): Steps<Node | undefined> {
    if (node.kind !== 'leaf') return yield* stepChildren(node, (child, key) => this.resolve(child, [...keys, key]));
    if (!needsResolving(node)) return node;
    const { limits } = this;
    const { replaced } = node;
    const schema = schemasOf(this.settings).of(String(keys[0]));
    const shape = shapeAt(schema?.shape, keys.slice(1));
    if (node.text !== undefined) {
      // Text from outside the files, such as an environment variable, has overridden a value that is a single
      // reference. It gets the type of that reference's target, which is known only now.
      const below = shape?.types ? undefined : yield* this.resolveIgnoringErrors(replaced as Node, keys);
      if (!below) return node;
      const typed = fromText(node.text, { ...node, keys, shape, below, limits });
      return typed ? { ...typed, replaced } : below;
    }

    const expansion = yield* call(this.expansionOf(node, keys));
    if ('kind' in expansion)
      return { ...(node.isSecret ? asSecret(expansion) : expansion), origin: node.origin, replaced };
    const { text, names, isMixed } = expansion;
    const isSecret = strongestMark([expansion.isSecret, node.isSecret]);
    const origin =
      names.length === 0 || node.origin.kind === 'source' ? node.origin : { ...node.origin, name: names.join(', ') };
    if (expansion.data)
      return { ...toNode(expansion.data, { origin, limits, keys, marks: { isSecret, isLiteral: true } }), replaced };
    const isLenient = isMixed || schema?.isOpaque;
    const isUnset = text === '' && names.length > 0 && envOf(this.settings)?.empty === 'unset';
    const typed =
      !isUnset && fromText(text, { keys, origin, shape, below: belowTemplates(node), limits, isSecret, isLenient });
    if (typed) return { ...typed, replaced };
    if (names.length > 0) this.empty.set(printPath(keys), origin);
    return replaced && replaced.directive !== 'reset' ? yield* call(this.resolve(replaced, keys)) : undefined;
  }

  /** Resolves a value that a higher layer has replaced. Its errors are ignored, because the value is not used. */
  private *resolveIgnoringErrors(node: Node, keys: Keys): Steps<Node | undefined> {
    try {
      return yield* call(this.resolve(node, keys));
    } catch (error) {
      if (error instanceof ConfigError) return undefined;
      throw error;
    }
  }

  private *expansionOf(leaf: Leaf, keys: Keys): Steps<Expansion> {
    const known = this.expansions.get(leaf);
    if (known instanceof ConfigError) throw known;
    if (known) return known;
    if (this.expansions.has(leaf))
      throw problem('UNRESOLVED', 'references form a cycle here', printPath(keys), leaf.origin);
    this.expansions.set(leaf, undefined);
    try {
      const parts = parseTemplate(leaf.value as string);
      if (!parts)
        throw problem('LIMIT', `defaults nest more than ${MAX_TEMPLATE_DEPTH} deep`, printPath(keys), leaf.origin);
      const expansion = yield* call(this.expand(parts, keys, leaf.origin));
      this.expansions.set(leaf, expansion);
      return expansion;
    } catch (error) {
      if (error instanceof ConfigError) this.expansions.set(leaf, error);
      throw error;
    }
  }

  private *expand(parts: readonly Part[], keys: Keys, origin: Origin): Steps<Expansion> {
    const { limits } = this;
    const pieces: Text[] = [];
    let bytes = 0;
    for (const part of parts) {
      const value = typeof part === 'string' ? plainText(part) : yield* call(this.follow(part, keys, origin));
      if (parts.length === 1) return value;
      const piece = 'kind' in value ? textOf(value, (part as Reference).name, keys, origin) : value;
      bytes += byteLength(piece.text);
      if (bytes > limits.fileBytes || this.totalBytes + bytes > limits.fileBytes * MAX_STRINGS) {
        throw overLimit(limits, 'fileBytes', keys, origin);
      }
      pieces.push(piece);
    }
    this.totalBytes += bytes;
    return {
      text: pieces.map(({ text }) => text).join(''),
      isSecret: strongestMark(pieces.map(({ isSecret }) => isSecret)),
      names: [...new Set(pieces.flatMap(({ names }) => names))].slice(0, MAX_NAMES),
      isMixed: true,
    };
  }

  private *follow(reference: Reference, keys: Keys, origin: Origin): Steps<Expansion> {
    const { name, message } = reference;
    const { set: variables } = variableReportOf(
      (this.sectionOf(String(keys[0])) as MergedSection).layers,
    ) as VariableReport;
    const entry = reference.keys ? undefined : variables.lookUp(name);
    if (entry?.failure) throw entry.failure;
    const isNamed = reference.keys ? isSecretPath(reference.keys) && 'byName' : variables.values.secrecyOf(name);
    const node = reference.keys && (yield* call(this.targets.find(reference.keys, keys, origin)));
    const isEmpty = entry?.text === '' || (node?.kind === 'leaf' && (node.value ?? '') === '');
    const state = isEmpty ? 'empty' : (node ?? entry) ? 'set' : 'not set';
    const outcome = outcomeOf(reference, state);
    if (outcome === 'value' && entry) {
      const isSecret = strongestMark([isNamed, entry.isSecret]);
      return { text: entry.text, isSecret, names: [name], data: entry.data };
    }
    if (outcome === 'value') return node as Node;
    if (outcome) {
      const value = yield* call(this.expand(outcome, keys, origin));
      return reference.fallback ? { ...value, isSecret: strongestMark([value.isSecret, isNamed]) } : value;
    }
    const hint = message ? `: ${message}` : isEmpty ? '' : this.hint(reference, variables);
    const error = problem('UNRESOLVED', `\${${name}} is ${state}${hint}`, printPath(keys), origin);
    throw withReason(error, { kind: 'unset reference', name, keys: reference.keys });
  }

  private hint({ name, keys }: Reference, variables: VariableSet): string {
    if (!keys && /[a-z]/.test(name) && this.sectionOf(name)) return `; a section is written \${["${name}"]}`;
    if (!keys) return didYouMean(name, variables.names(), (near) => `\${${near}}`);
    const { node, depth } = deepestNode(this.sectionOf(String(keys[0]))?.tree, keys.slice(1));
    // No suggestion for a large mapping: comparing thousands of wrong names with thousands of keys would be slow.
    if (node?.kind !== 'map' || node.entries.size > 200) return '';
    return didYouMean(
      String(keys[depth + 1]),
      node.entries.keys(),
      (near) => `\${${printPath(keys.with(depth + 1, near))}}`,
    );
  }
}

function needsResolving(leaf: Leaf): boolean {
  if (leaf.text === undefined || !isTemplate(leaf.replaced)) return isTemplate(leaf);
  return loneReference(leaf.replaced as Leaf)?.keys !== undefined;
}

function asSecret(node: Node): Node {
  return { ...mapChildren(node, asSecret), isSecret: true };
}

function plainText(text: string): Text {
  return { text, isSecret: false, names: [], isMixed: true };
}

function textOf(node: Node, name: string, keys: Keys, origin: Origin): Text {
  if (node.kind === 'leaf' && node.value !== null && (!isObject(node.value) || node.unquoted !== undefined)) {
    return { text: asWritten(node), isSecret: node.isSecret ?? false, names: [] };
  }
  throw problem(
    'UNRESOLVED',
    `\${${name}} cannot be used inside a string: it is not text, a number or a boolean`,
    printPath(keys),
    origin,
  );
}
