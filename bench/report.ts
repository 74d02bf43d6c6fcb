export function quantile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * share)] ?? NaN;
}

export const median = (values: readonly number[]): number => quantile(values, 0.5);

/** The median, and half the distance between the extremes as a share of it. */
export function withSpread(values: readonly number[], digits = 0): string {
  const spread = (Math.max(...values) - Math.min(...values)) / 2 / median(values);
  return `${median(values).toFixed(digits)} ±${Math.round(spread * 100)}%`;
}

/** Prints a Markdown table whose first row is its head. */
export function printTable(rows: readonly (readonly string[])[]): void {
  const widths = (rows[0] ?? []).map((_, at) =>
    Math.max(...rows.map((row) => row[at]?.length ?? 0)),
  );
  const [head = [], ...body] = rows;
  for (const row of [head, widths.map((width) => '-'.repeat(width)), ...body]) {
    console.log(`| ${row.map((cell, at) => cell.padEnd(widths[at] ?? 0)).join(' | ')} |`);
  }
}

/** Measures every subject once a round, each round starting one further, so that drift hits all. */
export async function interleave<Result>(
  subjects: readonly string[],
  rounds: number,
  measure: (subject: string) => Promise<Result>,
): Promise<(subject: string) => Result[]> {
  const results = new Map(subjects.map((subject) => [subject, [] as Result[]]));
  for (let round = 0; round < rounds; round++) {
    const first = round % subjects.length;
    for (const subject of [...subjects.slice(first), ...subjects.slice(0, first)]) {
      results.get(subject)?.push(await measure(subject));
    }
  }
  return (subject) => results.get(subject) ?? [];
}
