import { attempt, type Issue } from '../error.js';
import { sectionOf } from '../section/match.js';
import type { MergedSection } from '../section/merged-section.js';
import { variablesOf } from '../section/template.js';
import type { Store } from '../store/store.js';
import { variablePart } from '../tree/loose-name.js';
import { printPath } from '../tree/path.js';
import { didYouMean, isSlip } from '../tree/spelling.js';
import { readVariables } from '../variables/variable-set.js';
import { keysJoinedAs } from './joined-keys.js';

const FROM_KUBERNETES = /_SERVICE_(?:HOST|PORT)$/;

/** Variables, arguments and secret files that reach no section, and dotenv lines that say nothing. */
export function unusedVariables(store: Store, drafts: readonly MergedSection[]): Issue[] {
  const { env } = store.settings;
  const names = store.names();
  const { layers, ignoredLines } = readVariables(store.settings);
  const root = new Map(drafts.map(({ name, inputs, schema }) => [name, { node: inputs.tree, shape: schema?.shape }]));
  const referred = new Set(
    drafts.flatMap(({ tree, name }) => (tree ? variablesOf(tree, [name]) : [])).map(([name]) => name),
  );

  const issues = layers.flat().flatMap((setting): Issue[] => {
    if (attempt(() => sectionOf(setting, names)) !== undefined) return [];
    const { keys, isLoose, isBare, origin, content } = setting;
    const name = isLoose ? String(keys[0]).toLowerCase() : String(keys[0]);
    // A secret mount, and an environment without a prefix, hold things for other programs too.
    const isShared = origin.kind === 'secret' || (isLoose && env?.prefix === '');
    const variable = origin.name ?? '';
    const isUsedOtherwise = env?.aliases.has(variable) || referred.has(variable) || FROM_KUBERNETES.test(variable);
    if (isBare && (isShared || isUsedOtherwise || content === '')) return [];

    const meant = isLoose ? keysJoinedAs(keys.join(''), root) : undefined;
    if (meant) {
      const mend = (env?.prefix ?? '') + meant.map(variablePart).join('__');
      const message = `two underscores separate keys, so this is ignored; did you mean ${mend}?`;
      return [{ message, path: printPath(meant), origin }];
    }
    const hint = didYouMean(name, isBare ? names.filter((each) => isSlip(name, each)) : names);
    const message = `there is no section ${printPath([name])}, so this is ignored${hint}`;
    return (isShared || isBare) && hint === '' ? [] : [{ message, path: '', origin }];
  });
  return [...ignoredLines, ...issues];
}
