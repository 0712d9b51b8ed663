export interface Place {
  readonly line: number;
  readonly column: number;
}

/** Returns a function from an offset in `text` to its line and column. */
export function createLocator(text: string): (offset: number) => Place {
  const starts = [0];
  for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', end + 1)) starts.push(end + 1);

  // Offsets come mostly in order, so the search goes on from the last answer.
  let line = 0;
  return (given) => {
    const offset = Math.min(given, text.length);
    while ((starts[line] as number) > offset) line--;
    while ((starts[line + 1] ?? Infinity) <= offset) line++;
    return { line: line + 1, column: offset - (starts[line] as number) + 1 };
  };
}

export function lineStart(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
}

export function lineEnd(text: string, offset: number): number {
  const end = text.indexOf('\n', offset);
  return end < 0 ? text.length : end;
}
