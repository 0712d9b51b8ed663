import { isSameTree } from '../../common/same.js';
import { aBoolean, type Check, checkTags, fields, must } from '../../core/checks.js';
import { quietly } from '../../core/errors.js';
import { withLineFeeds } from '../../core/files/decode.js';
import { NO_LIMITS } from '../../core/tree/limits.js';
import { childNode } from '../../core/tree/node.js';
import { type ParseOptions, YamlText } from '../../formats/text/yaml-text.js';
import { parseYaml } from '../../formats/yaml/parse.js';
import type { YamlOptions } from '../../setup/options.js';
import { toTags } from '../../setup/settings.js';
import { render } from './render.js';
import { toWritable } from './writable.js';

/** The options of `dump`. */
export interface DumpOptions {
  /** Spaces for each level. Default: 2. */
  indent?: number;
  /** Whether a list is indented under its key. Default: true. */
  indentSeq?: boolean;
  /** Where long strings fold. Default: 0, which is never. */
  lineWidth?: number;
  /** Whether keys are sorted. Default: their own order. */
  sortKeys?: boolean;
  /** As `yaml.tags`. An instance of a tag's `class` is written with its `dump`. */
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

/** Prints plain data, a config or a section as YAML, with its true values. */
export function dump(value: unknown, options: DumpOptions = {}): string {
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
