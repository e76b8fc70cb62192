export function figure(value: number | undefined): string {
  return value === undefined
    ? ''
    : value.toLocaleString('en', { maximumSignificantDigits: value < 1000 ? 3 : 4 });
}

/** What was measured, and its figures. One that was not taken leaves its cell empty. */
export type Row = [name: string, ...figures: (number | undefined)[]];

export function table(header: string[], rows: Row[]): string {
  const cells = rows.map(([name, ...figures]) => [name, ...figures.map(figure)]);
  return [header, header.map(() => '---'), ...cells].map((row) => `| ${row.join(' | ')} |`).join('\n');
}
