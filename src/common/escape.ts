/** One UTF-16 unit as the escape that YAML, JSON and JavaScript share. */
export function escapeChar(char: string): string {
  return `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
}
