import { Document, type Node as YamlNode, Pair, Scalar, type ScalarTag, YAMLMap, YAMLSeq } from 'yaml';
import { builtInType, type Leaf, type Node, type Origin } from '#core';
import { escapeChar } from '../../common/escape.js';
import { toBase64 } from '../../platform/host/values.js';

export interface Style {
  readonly indent: number;
  readonly indentSeq: boolean;
  /** 0 never folds a line. */
  readonly lineWidth: number;
  readonly sortKeys?: boolean;
  /** Everything on one line. */
  readonly isFlow?: boolean;
  /** The quotes to put around every string value. */
  readonly quotes?: 'QUOTE_SINGLE' | 'QUOTE_DOUBLE';
  /** Double quotes around every key and string, so that a JSON file stays one. */
  readonly isJson?: boolean;
  /** A fallback that can represent any text: JSON's quotes and escapes, and only ASCII. */
  readonly isSafe?: boolean;
}

/** Text that goes into the output as it is. */
class Verbatim {
  constructor(readonly text: string) {}
}

const VERBATIM: ScalarTag = {
  tag: '!verbatim',
  default: true,
  identify: (value) => value instanceof Verbatim,
  resolve: (text) => text,
  stringify: ({ value }) => (value as Verbatim).text,
};

const WORD = /^(?!(?:true|false|null)$)[a-z_][\w.-]*$/i;

/** A node that prints as `text`, such as an alias. */
export function verbatim(text: string, origin: Origin): Node {
  return { kind: 'leaf', value: new Verbatim(text), origin };
}

/** YAML for a tree, with a final line end. Strings that YAML 1.1 would take for something else get quotes too. */
export function render(root: Node, style: Style): string {
  const { indent, indentSeq, lineWidth, sortKeys, isFlow, isJson, isSafe } = style;
  const string = (text: string, quotes?: Style['quotes']): YamlNode =>
    Object.assign(new Scalar(text), {
      type: isSafe || isJson || (isFlow && text.includes('\n')) ? 'QUOTE_DOUBLE' : quotes,
    });

  const toAst = (node: Node): YamlNode => {
    if (node.directive === 'reset' && !isFlow) return new Scalar(new Verbatim('!reset'));
    let ast: YamlNode;
    if (node.kind === 'list') {
      ast = Object.assign(new YAMLSeq(), { flow: isFlow, items: node.items.map(toAst) });
    } else if (node.kind === 'map') {
      const entries = sortKeys ? [...node.entries].sort(([a], [b]) => (a < b ? -1 : 1)) : [...node.entries];
      const items = entries.map(([key, child]) => {
        const isMerge = child.kind === 'leaf' && child.value instanceof Verbatim;
        const keyAst =
          isMerge || (WORD.test(key) && !isJson)
            ? new Scalar(new Verbatim(key))
            : string(key, /^<<$|\n/.test(key) ? 'QUOTE_DOUBLE' : undefined);
        return new Pair(keyAst, toAst(child));
      });
      ast = Object.assign(new YAMLMap(), { flow: isFlow, items });
    } else {
      const text = scalarText(node);
      ast = text === undefined ? string(node.value as string, style.quotes) : new Scalar(new Verbatim(text));
    }
    return Object.assign(ast, { tag: node.tag ?? (node.directive && `!${node.directive}`) });
  };

  const document = new Document(undefined, { compat: 'yaml-1.1', customTags: [VERBATIM] });
  document.contents = toAst(root);
  const text = document.toString({
    indent,
    indentSeq,
    lineWidth,
    minContentWidth: Math.min(20, lineWidth),
    doubleQuotedAsJSON: isSafe || isJson,
    doubleQuotedMinMultiLineLength: Infinity,
    flowCollectionPadding: false,
  });
  return isSafe ? text.replace(/[^\n -~]/g, escapeChar) : text;
}

/** The YAML text of a scalar. Undefined for a string that may need quotes. */
function scalarText({ value, unquoted }: Leaf): string | undefined {
  if (value instanceof Verbatim) return value.text;
  if (typeof value === 'string') return unquoted !== undefined && WORD.test(unquoted) ? unquoted : undefined;
  if (unquoted !== undefined) return unquoted;
  if (value instanceof Date) return `!!timestamp ${value.toISOString()}`;
  if (builtInType(value) === 'Uint8Array') return `!!binary "${toBase64(value as Uint8Array)}"`;
  if (typeof value !== 'number') return String(value);
  if (!Number.isFinite(value)) return Number.isNaN(value) ? '.nan' : `${value < 0 ? '-' : ''}.inf`;
  // Written with all its digits, the number would be read back as a bigint.
  if (Math.abs(value) > Number.MAX_SAFE_INTEGER) return value.toExponential();
  return Object.is(value, -0) ? '-0.0' : String(value);
}

/** A new JSON file, with each key on a line of its own. */
export function renderJson(node: Node, style: Style, margin = ''): string {
  const inline = (each: Node): string => render(each, { ...style, isFlow: true }).trimEnd();
  if (node.kind !== 'map' || node.entries.size === 0 || node.tag) return inline(node);
  const inner = margin + ' '.repeat(style.indent);
  const lines = [...node.entries].map(
    ([key, child]) => `\n${inner}${JSON.stringify(key)}: ${renderJson(child, style, inner)}`,
  );
  return `{${lines.join(',')}\n${margin}}`;
}
