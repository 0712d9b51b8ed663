import { printPath, problem } from '#core';
import { interpolates } from '../features/references/options.js';
import { schemasOf } from '../features/schema/options.js';
import { envOf } from '../features/variables/options.js';
import type { Context } from './context.js';
import { type GeneratedFlags, writeOrCheck } from './generated.js';
import { type KeyFacts, KeyReference } from './key-facts.js';
import { escapeSeparators, linesOf } from './values.js';
import { listVariables } from './variable-list.js';

const HEADERS = {
  string: "# Delete each line that you do not fill in: an empty value sets a string to ''.",
  unset: '# A line that you leave empty sets nothing.',
};
const VARIABLE_NAME = /^[\w.-]+$/;
const NEEDS = {
  required: 'Required.',
  optional: '',
  'hidden default': 'Has a default.',
  'computed default': 'Has a computed default.',
};

export async function envCommand(context: Context, flags: GeneratedFlags): Promise<void> {
  await writeOrCheck(context, flags, 'the list of variables is', () => sampleDotenv(context));
}

async function sampleDotenv(context: Context): Promise<string> {
  const settings = await context.settings();
  const [env, { layout }] = [envOf(settings), settings];
  if (
    env?.prefix === undefined &&
    !env?.aliases.length &&
    schemasOf(settings).allMarked.length === 0 &&
    !interpolates(settings) &&
    !layout
  ) {
    throw problem('USAGE', 'this config reads no variables; pass --env-prefix, --interpolate or --config');
  }
  const reference = new KeyReference(await context.openShared(), () => true);
  const notes = new Map<string, string[]>();
  const listed = new Set<string>();
  for (const { name, place, isReference } of listVariables(reference, settings)) {
    const facts = reference.factsOf(place);
    // A name with a placeholder, such as `STORAGE_<NAME>_DRIVER`, can only be shown as a comment.
    const isFamily = name !== '' && place.keys.includes('*');
    const isUsable = isFamily || VARIABLE_NAME.test(name);
    const use = isReference ? ' uses it' : '';
    const remark = isUsable ? use : ' has no variable, because each possible name also matches another key';
    const title = `# ${printPath(place.keys)} (${facts.type})${remark}`;
    const line = isUsable ? `${isFamily ? '# ' : ''}${name}=` : title;
    if (!notes.has(line)) notes.set(line, []);
    // A mark may have the name that the prefix gives its key too.
    if (isUsable && !listed.has(line + title)) notes.get(line)?.push(...commentsOn(facts, isReference), title);
    listed.add(line + title);
  }
  const lines = [
    env?.empty === 'unset' ? HEADERS.unset : HEADERS.string,
    ...[...notes].flatMap(([line, comments]) => ['', ...comments, line]),
  ];
  return lines.map((line) => `${escapeSeparators(line)}\n`).join('');
}

/**
 * If a key only refers to the variable with `${...}`, its default is left out, because that is not the variable's
 * default.
 */
function commentsOn(facts: KeyFacts, isReference: boolean): string[] {
  const { description = '', choices, need, requiredIf, preset, isSecret, deprecated } = facts;
  const remarks = [
    choices.length > 0 && `One of: ${choices.join(', ')}.`,
    !isReference &&
      (need === 'default'
        ? `Default: ${preset}.`
        : requiredIf
          ? `Required if ${printPath(requiredIf)} is set.`
          : NEEDS[need]),
    isSecret && 'Secret.',
    deprecated && (deprecated === true ? 'Deprecated.' : `Deprecated: ${deprecated}`),
  ];
  return [description, remarks.filter(Boolean).join(' ')].flatMap(linesOf).map((line) => `# ${line}`);
}
