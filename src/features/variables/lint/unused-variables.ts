import { didYouMean, type Issue, type Origin, type Pipeline, printPath } from '#core';
import { variablesIn } from '#features/variables';
import { KUBERNETES_SERVICE_VARIABLE, variableNameOf } from '../../../common/environment.js';
import { variablePart } from '../../../common/name-words.js';
import { TypoFinder } from '../../../common/typos.js';
import { envOf } from '../options.js';

/** Variables, arguments and secret files that set no key, and dotenv lines that cannot be parsed or expanded. */
export function unusedVariables(pipeline: Pipeline, hasOtherUse: (origin: Origin) => boolean): Issue[] {
  const { names, settings } = pipeline;
  const { set: variables, matcher, table } = variablesIn(pipeline);
  const [existing, typoFinder] = [new Set(names), new TypoFinder(names)];
  const issues = variables.list().flatMap((variable): Issue[] => {
    const section = matcher.onlySectionOf(variable);
    if (section === undefined || existing.has(section)) return [];
    const { keys, ignoresCase, isBare, isShared, origin, content } = variable;
    const isSecretFile = origin.kind === 'secret';
    if (ignoresCase && hasOtherUse(origin)) return [];
    if (isBare && (isShared || content === '' || KUBERNETES_SERVICE_VARIABLE.test(variableNameOf(origin) ?? '')))
      return [];

    const written = (variable.literally ?? variable).keys.map(variablePart).join('_');
    const { fits, isFileForm } = table.meaningOf(ignoresCase || isSecretFile ? written : '', { addsSection: false });
    const meant = fits[0]?.keys;
    if (meant) {
      const [separator, mend] = isSecretFile
        ? ['a dot separates', meant.join('.')]
        : [
            "without env.separator: '_', two underscores separate",
            `${table.prefixedNameOf(meant) ?? 'an alias'}${isFileForm ? '_FILE' : ''}`,
          ];
      return [
        { message: `${separator} keys, so this is ignored; did you mean ${mend}?`, path: printPath(meant), origin },
      ];
    }
    const name = ignoresCase ? String(keys[0]).toLowerCase() : String(keys[0]);
    const hint = isBare ? didYouMean(name, typoFinder.correctionsOf(name)) : typoFinder.didYouMean(name);
    // A secret mount, and an environment without a prefix, hold things for other programs too.
    if ((isShared || isBare || isSecretFile) && hint === '') return [];
    return [{ message: `there is no section ${printPath([name])}, so this is ignored${hint}`, path: '', origin }];
  });
  const lines = variables.dotenvFiles.flatMap(({ ignored, variables: entries }) => [
    ...ignored,
    ...[...entries.values()].flatMap(
      ({ failure, origin }) => failure?.issues.filter((issue) => issue.origin === origin) ?? [],
    ),
  ]);
  return [...lines, ...issues, ...(envOf(settings)?.separator === '_' ? namesThatFitNoKey(pipeline, hasOtherUse) : [])];
}

function namesThatFitNoKey(pipeline: Pipeline, hasOtherUse: (origin: Origin) => boolean): Issue[] {
  const { settings } = pipeline;
  const { set: variables, table } = variablesIn(pipeline);
  return variables.environments.flatMap((layer) =>
    layer.prefixedNames().flatMap((prefixed): Issue[] => {
      const {
        rest,
        entry: { origin, text },
      } = prefixed;
      if (
        layer.variablesOf(prefixed).length > 0 ||
        hasOtherUse(origin) ||
        KUBERNETES_SERVICE_VARIABLE.test(variableNameOf(origin) ?? '')
      )
        return [];
      if (text === '' && table.meaningOf(rest).fits.length > 0) return [];
      const [near] = table.meaningOf(rest, { allowsTypo: true, addsSection: false }).fits;
      const meant = near && table.prefixedNameOf(near.keys);
      // With no prefix, the environment holds things for other programs too.
      if (envOf(settings)?.prefix === '' && origin.kind !== 'dotenv' && !meant) return [];
      return [
        {
          message: `this name fits no key, so it is ignored${meant ? `; did you mean ${meant}?` : ''}`,
          path: '',
          origin,
        },
      ];
    }),
  );
}
