export function median(numbers) {
  return numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)];
}

export function table(head, rows) {
  const widths = head.map((_, column) => Math.max(...[head, ...rows].map((row) => String(row[column]).length)));
  const line = (row) => `| ${row.map((cell, column) => String(cell).padEnd(widths[column])).join(' | ')} |`;
  console.log([head, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n'), '\n');
}

/** A ratio as text. One that is above `most` fails the run. */
export function judged(ratio, most = Infinity, what = '') {
  if (ratio > most) {
    console.error(`${what}: the ratio is ${ratio.toFixed(2)}, and may be ${most} at most`);
    process.exitCode = 1;
  }
  return ratio.toFixed(2);
}

/** The machine's speed drifts, so each ratio is taken within one round. */
export function medianRatio(ours, theirs) {
  return median(ours.map((sample, round) => sample / theirs[round]));
}
