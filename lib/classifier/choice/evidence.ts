import type { Past } from '../history/past.ts';
import { type Recollection, recall } from '../history/recall.ts';
import type { Watch } from '../history/watch.ts';
import { findHits, passedOver } from '../reading/hits.ts';
import { findMentions, type Mention } from '../reading/mentions.ts';
import type { Passage } from '../reading/passage.ts';
import { guessMentions } from '../reading/unknown-brand.ts';
import type { Clues } from '../scene/clues.ts';
import { eventClues } from '../scene/event.ts';
import { familyClues } from '../scene/family.ts';
import { type Subject, shownIn, subjectsOf } from '../subject.ts';

/** All that the rules find in a post and its author's past, before any of it is weighed. */
export interface Evidence {
  passage: Passage;
  past: Past;
  mentions: Mention[];
  shown: Mention[];
  /** A watch that is shown is named beyond doubt, so nothing need be guessed. */
  isPlain: boolean;
  /** The likeliest of those shown. */
  subject: Subject | undefined;
  /** Every name that could be the post's watch, those shown first. */
  subjects: Subject[];
  recalled: Recollection[];
  lastShown: Watch[];
  newest: Watch[];
  family: Clues;
  event: Clues;
}

const MOST_SUBJECTS = 6;

export function gatherEvidence(passage: Passage, past: Past): Evidence {
  const hits = findHits(passage, past.owns);
  const mentions = findMentions(passage, hits);
  const isPlain = mentions.some(({ role, basis }) => role === 'shown' && basis === 'named');
  const guesses = isPlain ? [] : guessMentions(passage, mentions);
  const recalled = recall(passage, past);
  const shown = shownIn(passage, mentions, guesses, recalled);
  const faint = passedOver(passage, hits, past.owns).flatMap((hit) =>
    findMentions(passage, [hit]).map(
      (mention): Mention => ({
        ...mention,
        basis: 'faint',
        guess: {
          facts: { strength: past.owns(hit) ? 'owned' : `${hit.strength}-${hit.line ? 'line' : 'brand'}` },
          isLikely: false,
        },
      }),
    ),
  );
  const unshown = [...mentions, ...faint, ...guesses].filter((mention) => !shown.includes(mention));
  const likeliest = subjectsOf(passage, shown, past);
  const [subject] = likeliest;
  return {
    passage,
    past,
    mentions,
    shown,
    isPlain,
    subject,
    subjects: [...likeliest, ...subjectsOf(passage, unshown, past)].slice(0, MOST_SUBJECTS),
    recalled,
    lastShown: [...new Set(past.lastShown())],
    newest: past.newest(),
    family: familyClues(passage, shown, subject, past.owns),
    event: eventClues(passage, mentions, subject),
  };
}
