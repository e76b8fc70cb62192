/** The form in which tags are compared: no `#`, and no difference of case or Unicode composition. */
export function foldTag(tag: string): string {
  return tag
    .replace(/^[#＃]/, '')
    .normalize('NFC')
    .toLowerCase();
}

/** The tag as this list spells it, if it has it. */
export function findTag(tag: string, among: string[]): string | undefined {
  return among.find((each) => foldTag(each) === foldTag(tag));
}

/** "#WristCheck and #WatchSky". */
export function sayTags(tags: string[], joint: 'and' | 'or' = 'and'): string {
  const written = tags.map((tag) => `#${tag}`);
  return [written.slice(0, -1).join(', '), written.at(-1)].filter(Boolean).join(` ${joint} `);
}
