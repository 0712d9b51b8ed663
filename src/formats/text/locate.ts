/** Finds the line and column of an offset in a text. Both count from 1. */
export class Lines {
  private readonly starts = [0];
  private last = 0;

  constructor(private readonly text: string) {
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', end + 1)) this.starts.push(end + 1);
  }

  lineAt(offset: number): number {
    // Offsets come mostly in order, so the search goes on from the last answer.
    const { starts } = this;
    let index = this.last;
    while ((starts[index] as number) > offset) index--;
    while (index + 1 < starts.length && (starts[index + 1] as number) <= offset) index++;
    return (this.last = index) + 1;
  }

  columnAt(offset: number, line: number): number {
    return Math.min(offset, this.text.length) - (this.starts[line - 1] as number) + 1;
  }
}

export function lineStart(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
}

export function lineEnd(text: string, offset: number): number {
  const end = text.indexOf('\n', offset);
  return end < 0 ? text.length : end;
}
