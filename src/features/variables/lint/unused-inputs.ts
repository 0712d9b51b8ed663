import { didYouMean, type Finding, isTypo, notice, type Origin, type Pipeline, printPath, TypoFinder } from '#core';
import { inputNameOf, type NameTable, type Outcome, type Variable, variablesIn } from '#features/variables';
import { type CheckedEnv, serviceOf, variableKey, variableNameOf } from '../../../common/environment.js';
import { squeezed, variablePart } from '../../../common/name-words.js';
import { schemasOf } from '../../schema/options.js';
import { envOf } from '../options.js';
import { OPAQUE_SCHEMA } from './advice.js';
import type { VariableLint } from './lint.js';
import { isStandardVariable } from './standard-variables.js';

/** A report for each input that has set no key, unless the manual says that it is ignored. */
export function unusedInputs(context: VariableLint): Finding[] {
  const { pipeline, outcomes, hasOtherUse } = context;
  const reporter = new UnusedInputs(pipeline, context.referred);
  return outcomes.all().flatMap(({ origin, outcomes: [outcome] }) => {
    const isUnused = outcome && /^(?:no |not JSON|empty)/.test(outcome.kind);
    if (!isUnused || isStandardVariable(origin)) return [];
    // An alias counts as a use of its variable, unless its section does not exist.
    const isAlias = outcome.kind === 'no section' && !outcome.variable.ignoresCase && origin.kind !== 'secret';
    if (!isAlias && hasOtherUse(origin)) return [];
    const finding = reporter.reportOn(origin, outcome) ?? reporter.typoIn(origin, outcome);
    // A line that is exported has an effect, even if it sets no key.
    return finding && origin.kind === 'dotenv' && envOf(pipeline.settings)?.exports
      ? { ...finding, isNotice: true }
      : (finding ?? []);
  });
}

class UnusedInputs {
  private readonly table: NameTable;
  private readonly env: CheckedEnv | undefined;
  private sectionFinder: TypoFinder | undefined;
  private nameFinder: TypoFinder | undefined;

  constructor(
    private readonly pipeline: Pipeline,
    private readonly referred: ReadonlySet<string>,
  ) {
    this.table = variablesIn(pipeline).table;
    this.env = envOf(pipeline.settings);
  }

  reportOn(origin: Origin, outcome: Outcome): Finding | undefined {
    switch (outcome.kind) {
      case 'no section':
        return this.noSection(outcome.variable);
      case 'no key':
        return this.noKey(origin, outcome.rest);
      case 'no prefix':
        return this.noPrefix(origin);
      case 'not JSON':
        return origin.kind === 'env' || outcome.variable.content === ''
          ? undefined
          : notice(
              'a mapping takes only JSON, so this is ignored; rename it, or remove it',
              printPath(outcome.variable.keys),
              origin,
            );
      default:
        return undefined;
    }
  }

  /** A name with the prefix, or from a file or a source, that is one typo away from a name that would be read. */
  typoIn(origin: Origin, { kind }: Outcome): Finding | undefined {
    const name = variableNameOf(origin);
    const { prefix } = this.env ?? {};
    if (name === undefined || kind === 'not JSON' || (origin.kind === 'env' && !(prefix && name.startsWith(prefix))))
      return undefined;
    if (kind === 'empty' && this.table.setsKey(name)) return undefined;
    this.nameFinder ??= new TypoFinder(new Set([...this.table.named.map((alias) => alias.name), ...this.referred]));
    const meant = this.nameFinder.correctionsOf(name)[0] ?? this.withRightPrefix(name);
    if (meant === undefined || this.isSetBeside(origin, meant)) return undefined;
    return { message: `nothing reads this variable; did you mean ${meant}?`, path: '', origin };
  }

  private noSection(variable: Variable): Finding | undefined {
    const { table } = this;
    const { keys, ignoresCase, isBare, isShared, origin, content } = variable;
    const isSecretFile = origin.kind === 'secret';
    const name = inputNameOf(origin);
    if (
      isBare &&
      !isSecretFile &&
      (content === '' || serviceOf(name) !== undefined || (isShared && origin.kind === 'env'))
    )
      return undefined;

    const hasPrefix = isSecretFile && !!this.env?.prefix && table.withoutPrefix(name) !== undefined;
    const written = hasPrefix
      ? (table.withoutPrefix(name) as string)
      : (variable.literally ?? variable).keys.map(variablePart).join('_');
    const { fits, isFileForm } = table.meaningOf(ignoresCase || isSecretFile ? written : '', { addsSection: false });
    const meant = fits[0]?.keys;
    if (meant) {
      const [separator, fix] =
        isSecretFile && !hasPrefix
          ? ['a dot separates', meant.join('.')]
          : [
              "without env.separator: '_', two underscores separate",
              `${table.prefixedNameOf(meant) ?? 'an alias'}${isFileForm ? '_FILE' : ''}`,
            ];
      const message = `${separator} keys, so this is ignored; did you mean ${fix}?`;
      // With no prefix, or in a mount, it may be meant for another program.
      return { message, path: printPath(meant), origin, isNotice: (isBare && isShared) || hasPrefix };
    }
    if (hasPrefix)
      return notice('this file has the prefix but fits no key, so it is ignored; rename it, or remove it', '', origin);
    if (isBare && isShared) return undefined;

    const section = ignoresCase ? String(keys[0]).toLowerCase() : String(keys[0]);
    const finder = (this.sectionFinder ??= new TypoFinder(this.pipeline.names));
    const hint = isBare ? didYouMean(section, finder.correctionsOf(section)) : finder.didYouMean(section);
    if (hint === '' && isBare && !isSecretFile && this.startsWithSection(written))
      return notice(
        "this is ignored; to set a key, put two underscores after its section, or pass env: { separator: '_' }",
        '',
        origin,
      );
    // A secret mount, and an environment without a prefix, hold things for other programs too.
    if (hint === '' && (isShared || isBare || isSecretFile)) return undefined;
    return { message: `there is no section ${printPath([section])}, so this is ignored${hint}`, path: '', origin };
  }

  private noKey(origin: Origin, rest: string): Finding | undefined {
    const { table, env } = this;
    if (serviceOf(inputNameOf(origin)) !== undefined && origin.kind === 'env') return undefined;
    const [near] = table.meaningOf(rest, { allowsTypo: true, addsSection: false }).fits;
    const meant = near && table.prefixedNameOf(near.keys);
    const isOpaque = this.isUnderOpaqueSchema(rest);
    const hint = meant ? `; did you mean ${meant}?` : isOpaque ? `; ${OPAQUE_SCHEMA}` : '';
    const message = `this name fits no key, so it is ignored${hint}`;
    // With no prefix, the environment holds things for other programs too.
    const isExported = origin.kind === 'dotenv' && env?.exports === true;
    const isShared = env?.prefix === '' && (origin.kind !== 'dotenv' || isExported);
    if (isShared && !meant) return isOpaque && this.startsWithSection(rest) ? notice(message, '', origin) : undefined;
    return { message, path: '', origin, isNotice: origin.kind === 'secret' };
  }

  private noPrefix(origin: Origin): Finding | undefined {
    const { prefix, separator } = this.env ?? {};
    const name = variableNameOf(origin);
    if (!prefix || name === undefined || (origin.kind === 'dotenv' && this.env?.exports)) return undefined;
    const meant = this.table.meaningOf(name, {
      addsSection: false,
      isDoubled: separator !== '_' && name.includes('__'),
    }).fits[0]?.keys;
    if (!meant || this.isSetBeside(origin, this.table.prefixedNameOf(meant) ?? prefix + name)) return undefined;
    const message = `this name does not have the prefix ${prefix}, so it sets nothing; add the prefix, or list it in env.aliases`;
    return notice(`${message}. If it is for another program, move it out of here`, printPath(meant), origin);
  }

  /** A name in a dotenv file may have a typo in the prefix itself. */
  private withRightPrefix(name: string): string | undefined {
    const { prefix, separator } = this.env ?? {};
    const [, start = '', rest = ''] = /^([^_]+_)(.+)/.exec(name) ?? [];
    // The rest of the name is known to match, so a short prefix is padded to be compared as a longer word is.
    if (!prefix || start === prefix || !isTypo(`prefix${start}end`, `prefix${prefix}end`)) return undefined;
    const isDoubled = separator !== '_';
    // With two underscores, any key of a section can be set.
    const { fits } = this.table.meaningOf(isDoubled ? (rest.split('__')[0] as string) : rest, {
      isDoubled,
      addsSection: false,
    });
    return fits.length > 0 ? prefix + rest : undefined;
  }

  /** Whether the environment of this origin has another name too. */
  private isSetBeside(origin: Origin, other: string): boolean {
    const [own, key] = [variableKey(inputNameOf(origin)), variableKey(other)];
    return variablesIn(this.pipeline).set.environments.some(
      ({ entries }) => entries.get(own)?.origin === origin && entries.has(key),
    );
  }

  private startsWithSection(rest: string): boolean {
    const [first = '', second] = rest.split('_', 2);
    return second !== undefined && this.table.hasSectionLike(first);
  }

  private isUnderOpaqueSchema(rest: string): boolean {
    const { whole, sections } = schemasOf(this.pipeline.settings);
    return (
      whole?.isOpaque ??
      [...sections].some(([name, { isOpaque }]) => isOpaque && squeezed(rest).startsWith(squeezed(name)))
    );
  }
}
