import {
  asWritten,
  childrenOf,
  type ConfigFile,
  displayOrigin,
  isObject,
  type Keys,
  type Leaf,
  leavesOf,
  type Node,
  type Pipeline,
  quietly,
} from '#core';
import { holdsSecret, Secrecy, SecretTexts } from '#features/secrets';
import { variablesIn } from '#features/variables';
import { isTemplate, referredVariables } from '../../common/template.js';
import { interpolates } from '../../features/references/options.js';
import { isAboveFile } from './layer-order.js';

/** A shorter secret counts only as a word of its own, because it would turn up by chance inside others. */
const LONG_SECRET = 8;
const URL_PASSWORD = /:\/\/[^\s:/@]*:([^\s@]+)@/;

/** Each leaf of a tree that is a secret or holds one, with those that it has replaced. */
export function secretLeavesIn(top: Node | undefined, keys: Keys, secrecy: Secrecy, withReplaced = false): Leaf[] {
  const found: Leaf[] = [];
  const seen = new Set<Node>();
  const visit = (first: Node | undefined, at: Keys): void => {
    for (
      let node = first;
      node && (node === first || !seen.has(node));
      node = withReplaced ? node.replaced : undefined
    ) {
      if (node !== first) seen.add(node);
      if (node.kind === 'leaf' && holdsSecret(node.value, at, node, secrecy)) found.push(node);
      for (const [key, child] of childrenOf(node)) visit(child, [...at, key]);
    }
  };
  visit(top, keys);
  return found;
}

/**
 * Returns a test of whether a text holds a secret that is kept out of the target: in a variable, a source, a secret file,
 * an encrypted file or a higher file, in any section.
 */
export function findKeptSecrets(pipeline: Pipeline, target: ConfigFile): (text: string) => boolean {
  const [kept, open] = [new Set<string>(), new Set<string>()];
  for (const name of quietly(() => pipeline.names) ?? []) {
    const merged = quietly(() => pipeline.merge(name));
    if (!merged) continue;
    const tree = quietly(() => pipeline.resolve(name).tree) ?? merged.tree;
    const secrecy = new Secrecy(pipeline.settings, [name], tree);
    const templates = new Set(
      merged.tree && interpolates(pipeline.settings)
        ? leavesOf(merged.tree)
            .filter(isTemplate)
            .map(({ origin }) => displayOrigin(origin))
        : [],
    );
    for (const leaf of secretLeavesIn(tree, [name], secrecy, true)) {
      const { origin, value } = leaf;
      if (isObject(value) || typeof value === 'boolean') continue;
      const isMade =
        leaf.isSecret === true ||
        origin.name !== undefined ||
        templates.has(displayOrigin({ ...origin, name: undefined }));
      const isKept =
        origin.kind !== 'default' && (isMade || isAboveFile(origin, target, merged.layers.files, pipeline));
      const text = asWritten(leaf);
      for (const each of [text, URL_PASSWORD.exec(text)?.[1] ?? []].flat()) (isKept ? kept : open).add(each);
    }
    // A secret that is only a part of a value can be copied on its own.
    for (const [variable] of merged.tree && templates.size > 0 ? referredVariables(merged.tree, []) : []) {
      const { set } = variablesIn(pipeline);
      const entry = set.lookUp(variable);
      if (entry && (entry.isSecret || set.values.secrecyOf(variable))) kept.add(entry.text);
    }
  }
  const secrets = new SecretTexts([...kept].filter((text) => !open.has(text)));
  const isWordOf = (text: string, secret: string): boolean =>
    text
      .toLowerCase()
      .split(secret)
      .some(
        (before, index, parts) =>
          index < parts.length - 1 && !/[a-z\d]$/.test(before) && !/^[a-z\d]/.test(parts[index + 1] as string),
      );
  return (text) => secrets.foundIn(text).some((secret) => secret.length >= LONG_SECRET || isWordOf(text, secret));
}
