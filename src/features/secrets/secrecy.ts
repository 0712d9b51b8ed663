import {
  asWritten,
  childNode,
  childrenOf,
  emptyMap,
  entriesOf,
  isIndex,
  isInstance,
  isObject,
  type Key,
  type Keys,
  mapChildren,
  NO_LAYER,
  type Node,
  nodeAt,
  oncePerConfig,
  parsePath,
  quietly,
  type Settings,
} from '#core';
import type { Outputs, Shape } from '#features/schema';
import { loadSchema } from '#on-demand';
import { flatten } from '../../common/flatten.js';
import { isClearlyNotSecret, isSecretPath } from '../../common/secret-name.js';
import { type ConfigSchemas, schemasOf } from '../schema/options.js';
import type { SecretOptions } from './options.js';
import { SecretTexts } from './secret-texts.js';

/** The options that say what is secret. */
interface SecretRules {
  readonly secrets: readonly Keys[];
  readonly notSecret: readonly Keys[];
  readonly schemas: ConfigSchemas;
  /** Caches the search for secrets in each whole file, so that all of its sections share it. */
  readonly searchedFiles: WeakMap<Node, Secrecy>;
}

export const secretRulesOf = oncePerConfig((settings): SecretRules => {
  const { secrets = [], notSecret = [] }: SecretOptions = settings.options;
  return {
    secrets: secrets.map(parsePath),
    notSecret: notSecret.map(parsePath),
    schemas: schemasOf(settings),
    searchedFiles: new WeakMap(),
  };
});

interface Found {
  readonly places: ReadonlySet<string>;
  readonly texts: SecretTexts;
  /** The class instances that a schema created from a secret. */
  readonly instances: ReadonlySet<unknown>;
}

/** Decides which values of a tree are secret. All keys here start at the top of the config. */
export class Secrecy {
  private readonly rules: SecretRules;
  private found: Found | undefined;

  private readonly marked = new Set<Node>();

  /**
   * `at` is the path of `tree`. `wholeFiles` are the files that it is a part of, whose other keys may share its values.
   */
  constructor(
    private readonly settings: Settings,
    private readonly at: Keys = [],
    private readonly tree?: Node,
    private readonly wholeFiles: readonly Node[] = [],
    private readonly outputs?: Outputs,
  ) {
    this.rules = secretRulesOf(settings);
  }

  /** `node` is where the value at `keys` came from, if that is known. */
  isSecret(keys: Keys, node: Node | undefined, value = node?.kind === 'leaf' ? node.value : undefined): boolean {
    if (isInstance(value) && this.outputs && this.search().instances.has(value)) return true;
    return this.isMarked(keys, node, value) || (node?.kind === 'leaf' && this.hasSecretAt(placeOf(node)));
  }

  /** Whether `notSecret`, or the mark `secret: false`, turns off detection by key name and by value pattern here. */
  isExempt(keys: Keys): boolean {
    if (this.rules.notSecret.some((path) => path.length <= keys.length && overlaps(path, keys))) return true;
    return this.shapesTo(keys).some((shape) => shape.marks.secret === false);
  }

  /** The text of each secret, to find it again in a schema's output or messages. */
  get texts(): SecretTexts {
    return this.search().texts;
  }

  /** A copy for use under another key: its secrets have `isSecret` set, and the values that it replaced are dropped. */
  mark(node: Node, keys: Keys): Node {
    if (node.kind === 'leaf') return { ...node, isSecret: this.isSecret(keys, node), replaced: undefined };
    // References to references share their nodes, and a copy of each would double the work at every level.
    if (
      this.marked.has(node) &&
      !this.isMarked(keys, node) &&
      !this.rules.secrets.some((path) => overlaps(path, keys)) &&
      !this.shapesTo(keys)[keys.length - 1]
    )
      return node;
    const copy = {
      ...mapChildren(node, (child, key) => this.mark(child, [...keys, key])),
      replaced: undefined,
      text: undefined,
    };
    this.marked.add(copy);
    return copy;
  }

  private isMarked(
    keys: Keys,
    node: Node | undefined,
    value = node?.kind === 'leaf' ? node.value : undefined,
  ): boolean {
    if (node?.isSecret === true) return true;
    // A path or a mark can also lead into a class instance, or into text that the schema takes apart.
    const isWhole = typeof value === 'string' || isInstance(value);
    if (this.rules.secrets.some((path) => (isWhole || path.length <= keys.length) && overlaps(path, keys))) return true;
    const shapes = this.shapesTo(keys);
    if (shapes.some((shape) => shape.isSecret) || (isWhole && shapes[keys.length - 1]?.holdsSecret)) return true;
    const isNamed = node?.isSecret === 'byName' || isSecretPath(keys) || isSecretPath([this.labelOf(keys)]);
    return isNamed && !isClearlyNotSecret(keys, value) && !this.isExempt(keys);
  }

  /** The schema's marks at each key of a path, for as far as it describes them. */
  private shapesTo(keys: Keys): Shape[] {
    const shapes: Shape[] = [];
    let shape = keys.length === 0 ? undefined : this.rules.schemas.of(String(keys[0]))?.marks;
    while (shape && shapes.push(shape) < keys.length) shape = shape.child(keys[shapes.length] as Key);
    return shapes;
  }

  private hasSecretAt(place: string): boolean {
    const { searchedFiles } = this.rules;
    const inFile = (tree: Node): Secrecy => {
      if (!searchedFiles.has(tree)) searchedFiles.set(tree, new Secrecy(this.settings, [], tree));
      return searchedFiles.get(tree) as Secrecy;
    };
    return this.search().places.has(place) || this.wholeFiles.some((tree) => inFile(tree).hasSecretAt(place));
  }

  /** In `{ name: DB_PASSWORD, value: x }` and in `[--api-key, x]`, a neighbour tells what the value is. */
  private labelOf(keys: Keys): string {
    const last = keys.at(-1) ?? '';
    if (last !== 'value' && !isIndex(last)) return '';
    const parent = nodeAt(this.tree, keys.slice(this.at.length, -1));
    const textAt = (key: Key): string => {
      const label = childNode(parent, key);
      return label?.kind === 'leaf' && typeof label.value === 'string' ? label.value : '';
    };
    if (last === 'value') return textAt('name') || textAt('key') || textAt('header');
    const flag = textAt(Number(last) - 1);
    return /^--?[\w.-]+$/.test(flag) && !textAt(last).startsWith('--') ? flag : '';
  }

  /**
   * Finds all the secrets. It records their positions in the files, because a YAML alias has the position of its
   * anchor, and must be secret under every key.
   */
  private search(): Found {
    if (this.found) return this.found;
    const [places, texts] = [new Set<string>(), new Set<string>()];
    const seen = new Set<Node>();
    const visit = (top: Node | undefined, keys: Keys): void => {
      for (let node = top; node && (node === top || !seen.has(node)); node = node.replaced) {
        if (node !== top) seen.add(node);
        for (const [key, child] of childrenOf(node)) visit(child, [...keys, key]);
        if (node.kind !== 'leaf' || node.value === null || !this.isMarked(keys, node)) continue;
        if (node.origin.column !== undefined && !node.recipe) places.add(placeOf(node));
        if (!isObject(node.value)) texts.add(asWritten(node));
      }
    };
    const { at, tree, rules } = this;
    visit(tree, at);
    // A transform may move a default that is secret to another key.
    const shape = (at.length === 0 ? rules.schemas.whole : rules.schemas.of(String(at[0])))?.shape;
    const filled =
      shape && quietly(() => loadSchema().withDefaults(tree ?? emptyMap(NO_LAYER), shape, at, () => undefined));
    if (filled) visit(filled, at);
    const instances = new Set<unknown>();
    for (const made of this.madeOfSecrets(this.outputs, at)) {
      if (isObject(made)) instances.add(made);
      else if (/^(?:string|number|bigint)$/.test(typeof made)) texts.add(String(made));
    }
    return (this.found = { places, texts: new SecretTexts(texts), instances });
  }

  /** The output leaves of each secret's own schema, which a later transform may have moved anywhere. */
  private madeOfSecrets(outputs: Outputs | undefined, keys: Keys): unknown[] {
    if (!outputs) return [];
    const node = nodeAt(this.tree, keys.slice(this.at.length));
    const isWhole = node?.kind === 'leaf' || !outputs.inside || this.shapesTo(keys).some((shape) => shape.isSecret);
    if (!isWhole)
      return entriesOf(outputs.inside?.outputs).flatMap(([key]) =>
        this.madeOfSecrets(loadSchema().outputsAt(outputs, key), [...keys, key]),
      );
    const isSecret = keys.length > 0 && this.isMarked(keys, node, outputs.input ?? outputs.output);
    return isSecret ? flatten([outputs.output]).map(([, leaf]) => leaf) : [];
  }
}

/** For questions about a section's keys that need none of its values. */
export function secrecyOfSection(settings: Settings, name: string): Secrecy {
  return new Secrecy(settings, [name]);
}

/** Whether one of the two starts with the other. In `path`, `*` is any one key. */
function overlaps(path: Keys, keys: Keys): boolean {
  return path.every((key, depth) => depth >= keys.length || key === '*' || String(key) === String(keys[depth]));
}

function placeOf({ origin }: Node): string {
  return `${origin.line}:${origin.column}:${origin.file}`;
}
