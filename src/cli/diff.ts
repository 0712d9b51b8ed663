import { find, parsePath } from '#core';
import { REDACTED } from '#features/secrets';
import { explainKeys } from '#operations/explain';
import { toSetup } from '../setup/settings.js';
import type { Context } from './context.js';
import { inline } from './values.js';

export interface DiffFlags {
  readonly reveal?: boolean;
}

export async function diffCommand(
  context: Context,
  { reveal = false }: DiffFlags,
  first: string,
  second?: string,
): Promise<void> {
  const { out, flags } = context;
  const leavesUnder = async (profile: string | undefined): Promise<Map<string, { shown: unknown; text: string }>> => {
    const { profiles } = toSetup('.', { profile: [...(flags.profile ?? []), profile ?? ''] });
    const store = await context.open({ ...(await context.settings()), profiles });
    const leaves = explainKeys(store, [], reveal);
    return new Map(
      leaves.map(({ path, value }) => [path, { shown: value, text: inline(find(store, parsePath(path))) }]),
    );
  };
  const before = await leavesUnder(second === undefined ? undefined : first);
  const after = await leavesUnder(second ?? first);

  const lines = [...new Set([...before.keys(), ...after.keys()])].flatMap((path) => {
    const [old, next] = [before.get(path), after.get(path)];
    if (old?.text === next?.text) return [];
    // A key that is secret under one profile is redacted under the other too.
    const isSecret = old?.shown === REDACTED || next?.shown === REDACTED;
    const line = (sign: string, value: unknown): string => `${sign} ${path} = ${inline(isSecret ? REDACTED : value)}`;
    return [old && out.paint('red', line('-', old.shown)), next && out.paint('green', line('+', next.shown))];
  });
  out.lines(lines.filter((line) => line !== undefined));
}
