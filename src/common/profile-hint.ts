import { didYouMean } from '#core';

/** Suggests a profile that has a file. Profiles are often shortened, as `production` is to `prod`, which is too far for a typo. */
export function profileHint(profile: string, known: readonly string[]): string {
  const shortened = known.find((name) => name.startsWith(profile) || profile.startsWith(name));
  return didYouMean(profile, known) || (shortened === undefined ? '' : `; did you mean ${shortened}?`);
}
