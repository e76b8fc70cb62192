import type { ThreadRecord } from '../../lib/bluesky/thread-post.ts';

/** A facet's link has no limit of its own. */
const LONGEST_WORDS = 3000;
/** What stands around the name before the first word: "⌚ @bot — opt out". */
const ORNAMENT = /^(?:[\s,:.!\p{Pd}\p{So}\p{Cf}\p{M}]|\p{Emoji_Modifier})+(?=\p{L})|^[\s,:.]+/u;

/** What a post says to the bot: without the bot's own name, and with the links that apps shorten in full. */
export function wordsOf({ text, facets = [] }: ThreadRecord, botDid: string | null): string {
  const bytes = Buffer.from(text);
  let words = '';
  let read = 0;
  for (const { index, features } of facets.toSorted((a, b) => a.index.byteStart - b.index.byteStart)) {
    const { byteStart, byteEnd } = index;
    const replacement = features.some(({ did }) => did === botDid)
      ? ''
      : features.find(({ uri }) => uri)?.uri;
    if (replacement === undefined || byteStart < read || byteEnd <= byteStart || byteEnd > bytes.length)
      continue;
    const before = bytes.toString('utf8', read, byteStart);
    // "Hi @bot!" becomes "Hi!".
    const closesUp = replacement === '' && /[\s,:.!?]/.test(bytes.toString('utf8', byteEnd, byteEnd + 1));
    words += closesUp ? before.trimEnd() : before + replacement;
    read = byteEnd;
  }
  return (words + bytes.toString('utf8', read)).replace(ORNAMENT, '').slice(0, LONGEST_WORDS).trim();
}
