const EXAMPLES: [tool: string, line: string][] = [
  ['setOverride', '`mark ID as event` (also `family`, `other`)'],
  ['setOverride', '`mark ID as unique-watch Brew Metric PVD Black`'],
  ['setOverride', '`mark ID as follow-on of ID`'],
  ['clearOverride', '`clear override ID`'],
  ['mergeWatches', '`merge ID with ID`'],
  ['setHero', '`use image 2 as hero for ID`'],
  ['undo', '`undo`, `audit`'],
  ['showPost', '`show ID`, `search WORDS`, `stats`'],
  ['watchHistory', '`history ID`'],
  ['reviewQueue', '`review`'],
  ['checkNow', '`check now`, `status`'],
  ['importHistory', '`import history`, `stop the import`'],
  ['classifyWatch', '`reclassify ID`, `reclassify all`, `rebuild canonical`'],
  ['removePost', '`remove ID`, then `approve` or `deny`'],
  ['blockAuthor', '`block HANDLE`, `unblock HANDLE`'],
  ['editMemory', '`house rules`, `add rule: TEXT`, `clear house rules`'],
  ['postToBluesky', '`post to Bluesky: TEXT`'],
];

/** Lists the commands whose tools the caller may use. */
export function helpText(tools: string[], hasBrain: boolean): string {
  const lines = EXAMPLES.filter(([tool]) => tools.includes(tool)).map(([, line]) => `- ${line}`);
  return [
    hasBrain ? 'Ask in your own words, or use a command:' : 'I understand these commands:',
    lines.join('\n'),
    "An `ID` is a post's id, the start of it, its link on Bluesky or in the gallery, or its AT URI.",
  ].join('\n\n');
}
