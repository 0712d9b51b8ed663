import {
  type FileLayer,
  type Finding,
  type Key,
  type Keys,
  type MergedSection,
  type Node,
  notice,
  type Pipeline,
  printPath,
  quietly,
  readText,
  withLineFeeds,
} from '#core';
import { CUT_AT_COMMA, keysCutFromText } from '../../common/cut-text.js';
import { schemasOf } from '../../features/schema/options.js';
import { resolve } from '../../platform/host/path.js';

/** One word that starts with `#` or `&` after a key's colon or an item's dash, and at most a comment behind it. */
const LOST_WORD = /(?::|^\s*-)[ \t]+(?:#[^\s#]\S*|&(\S+))(?:[ \t]+#.*|[ \t]*)$/;

/** Keys with no value where the writer may have meant one: YAML has read that text as a comment, an anchor or another key. */
export function blanksWithText({ settings }: Pipeline, sections: readonly MergedSection[]): Finding[] {
  const findings: Finding[] = [];
  const seen = new Set<Node>();
  const texts = new Map<string, { lines: string[]; aliases: Set<string> }>();
  const textOf = ({ file }: FileLayer, name: string): { lines: string[]; aliases: Set<string> } => {
    if (!texts.has(name)) {
      const text =
        file.text ?? quietly(() => readText(resolve(settings.cwd, name), settings, [], { kind: 'file' })) ?? '';
      texts.set(name, { lines: withLineFeeds(text).split('\n'), aliases: new Set(text.match(/(?<=\*)[^\s,[\]{}]+/g)) });
    }
    return texts.get(name) as { lines: string[]; aliases: Set<string> };
  };

  const check = (layer: FileLayer, parent: Node, key: Key, { origin }: Node, keys: Keys): void => {
    const { file, line = 0, column = 0 } = origin;
    const { lines, aliases } = textOf(layer, file ?? '');
    const text = lines[line - 1] ?? '';
    // With a schema, the key that this makes has a warning or an error already.
    if (keysCutFromText(parent).has(String(key))) {
      const isChecked = schemasOf(settings).of(String(keys[0] ?? key)) !== undefined;
      if (!isChecked && text[column - 2] === ',')
        findings.push(notice(CUT_AT_COMMA, printPath([...keys, '...']), origin));
      return;
    }
    const [word, anchor] = (text.length < 1000 && LOST_WORD.exec(text)) || [];
    if (word === undefined || (anchor !== undefined && aliases.has(anchor))) return;
    const [what, otherwise] =
      anchor === undefined ? ['# starts a comment', 'put a space after the #'] : ['& starts an anchor', 'remove it'];
    const message = `this has no value, because ${what}; put the text in quotes, or if it is not a value, ${otherwise}`;
    findings.push(notice(message, printPath([...keys, key]), origin));
  };

  const visit = (layer: FileLayer, node: Node, keys: Keys): void => {
    if (node.kind === 'leaf' || seen.has(node)) return;
    seen.add(node);
    (node.kind === 'map' ? node.entries : node.items).forEach((child: Node, key: Key) => {
      if (child.kind !== 'leaf') visit(layer, child, [...keys, key]);
      else if (child.unquoted === '' && !seen.has(child)) check(layer, node, key, (seen.add(child), child), keys);
    });
  };
  for (const { layers } of sections)
    for (const layer of layers.files) for (const tree of layer.trees) visit(layer, tree, layer.file.at);
  return findings;
}
