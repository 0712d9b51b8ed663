/** A shorter secret would turn up by chance inside other text. */
export const MIN_SECRET_LENGTH = 4;

/** The texts of some secrets. The time to find them in another text does not grow with their number. */
export class SecretTexts {
  private readonly short = new Set<string>();
  private readonly byLength = new Map<number, Set<string>>();

  constructor(texts: Iterable<string>) {
    for (const text of texts) {
      if (text.length < MIN_SECRET_LENGTH) this.short.add(text);
      else for (const form of text.isWellFormed() ? [text, encodeURIComponent(text)] : [text]) this.add(form);
    }
  }

  /** Whether the text is one of the secrets, or holds one in any letter case, as it is or escaped for a URL or JSON. */
  areIn(text: string): boolean {
    return (text !== '' && this.short.has(text)) || this.foundIn(text).length > 0;
  }

  /** The secrets that a text holds, in lower case. */
  foundIn(given: string): string[] {
    const text = given.toLowerCase();
    return [...this.byLength].flatMap(([length, secrets]) => {
      const places = Math.max(text.length - length + 1, 0);
      if (secrets.size <= places) return [...secrets].filter((secret) => text.includes(secret));
      return Array.from({ length: places }, (_, at) => text.slice(at, at + length)).filter((piece) =>
        secrets.has(piece),
      );
    });
  }

  private add(text: string): void {
    for (const form of [text, text.trim(), JSON.stringify(text).slice(1, -1)].map((each) => each.toLowerCase())) {
      if (form.length < MIN_SECRET_LENGTH) continue;
      if (!this.byLength.get(form.length)?.add(form)) this.byLength.set(form.length, new Set([form]));
    }
  }
}
