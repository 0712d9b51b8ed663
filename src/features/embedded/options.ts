import { type ChecksOf, each, must } from '#core';

export interface EmbeddedOptions {
  /** Files inside the bundle: each one's path, with its text. `yamlfold embed` writes these. */
  embedded?: Readonly<Record<string, unknown>> | undefined;
}

export const EMBEDDED_CHECKS: ChecksOf<EmbeddedOptions> = {
  embedded: each(
    must(
      "the file's text; have the bundler import it as text, as Vite does with { query: '?raw', import: 'default', eager: true }",
      (value) => typeof value === 'string',
    ),
  ),
};
