const REASONS: Record<string, string> = {
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  ENOENT: 'it does not exist, or is a link to nothing',
  EISDIR: 'it is a directory',
  ENOTDIR: 'a part of its path is not a directory',
  ELOOP: 'its symbolic links form a loop',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
};

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

export function isMissing(error: unknown): boolean {
  return codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR';
}

/** Node's own message holds the path, which may have come from a variable's value. */
export function describeFailure(error: unknown): string {
  if ((error as Error | undefined)?.name === 'NotCapable') return 'Deno was not given the permission';
  const code = codeOf(error) ?? 'unknown error';
  return code in REASONS ? `${REASONS[code]} (${code})` : code;
}

/** Runs `action`, and returns the code of an error that was expected. Any other error is thrown. */
export function ignoring(expected: RegExp, action: () => unknown): string | undefined {
  try {
    action();
    return undefined;
  } catch (error) {
    // What Deno throws for a permission that it lacks has no code.
    const code = codeOf(error) ?? 'unknown error';
    if (expected.test(code)) return code;
    throw error;
  }
}
