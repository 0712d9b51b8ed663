// js-yaml reads a comment one character at a time, and most of a well-documented file is comments. So each line that
// starts with `#` is first cut after that character. Every value keeps its line and column.
import { type Event, EVENT_ID } from 'js-yaml';

export function withShortComments(text: string): string {
  return text.includes('#') ? text.replace(/^( *#).+/gm, '$1') : text;
}

/** Whether a line that was cut is no comment after all, but a part of a block of text or of a string in quotes. */
export function hasCutValue(text: string, events: readonly Event[]): boolean {
  return events.some(
    (event) =>
      event.type === EVENT_ID.SCALAR &&
      !event.fast &&
      event.valueStart > 0 &&
      /\n *#/.test(text.slice(event.valueStart - 1, event.valueEnd)),
  );
}
