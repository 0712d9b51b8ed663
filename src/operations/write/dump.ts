import { aBoolean, type Check, childNode, fields, must, NO_LIMITS, quietly, withLineFeeds } from '#core';
import { parseYaml } from '#formats/yaml-parser';
import { isSameTree } from '../../common/same.js';
import { checkTags, toTags, type YamlOptions } from '../../formats/options.js';
import { type ParseOptions, YamlText } from '../../formats/text/yaml-text.js';
import { render } from './render.js';
import { toWritable } from './writable.js';

/** The options of `dump`. */
export interface DumpOptions {
  /** Spaces for each level. Default: 2. */
  indent?: number;
  /** Whether a list is indented under its key. Default: true. */
  indentSeq?: boolean;
  /** The column at which a long string is wrapped. Default: 0, which never wraps. */
  lineWidth?: number;
  /** Whether keys are sorted. Default: their own order. */
  sortKeys?: boolean;
  /** The same as the option `yaml.tags`. An instance of a tag's `class` is written with the tag's `dump` function. */
  tags?: YamlOptions['tags'];
}

const integerFrom = (least: number, most: number): Check =>
  must(
    `an integer from ${least} to ${most}`,
    (value) => Number.isInteger(value) && Number(value) >= least && Number(value) <= most,
  );

const checkDumpOptions = fields({
  indent: integerFrom(1, 9),
  indentSeq: aBoolean,
  lineWidth: integerFrom(0, 1_000_000),
  sortKeys: aBoolean,
  tags: checkTags,
});

export function dumpValue(value: unknown, options: DumpOptions): string {
  checkDumpOptions(options, 'options');
  return toYaml(value, options);
}

export function toYaml(value: unknown, options: DumpOptions, namesFunctions = false): string {
  const { indent = 2, indentSeq = true, lineWidth = 0, sortKeys } = options;
  const tags = toTags(options.tags);
  const limits = NO_LIMITS;
  const tree = toWritable(value, [], { tags, limits, isExact: false, namesFunctions });
  const style = { indent, indentSeq, lineWidth, sortKeys };

  // The yaml package prints a few odd strings in a form that does not read back.
  const text = render(tree, style);
  const parsing: ParseOptions = {
    version: '1.2',
    documents: 'list',
    duplicateKeys: 'error',
    unknownTags: 'error',
    tags: [...tags.keys()],
    limits,
  };
  const read = quietly(() => parseYaml(new YamlText(withLineFeeds(text), '', [], parsing)));
  const isExact = read && text.isWellFormed() && !text.startsWith('\uFEFF') && isSameTree(childNode(read[0], 0), tree);
  return isExact ? text : render(tree, { ...style, isSafe: true });
}
