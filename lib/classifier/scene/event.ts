import { type Mention, namesModel } from '../reading/mentions.ts';
import type { Passage } from '../reading/passage.ts';
import type { Subject } from '../subject.ts';
import { overlaps, type Span } from '../text/tokens.ts';
import { type Clues, cluesOf } from './clues.ts';

export function eventClues(passage: Passage, mentions: Mention[], subject: Subject | undefined): Clues {
  const hasModel = !!subject && namesModel(subject.mention);
  const isBought = (cue: Span): boolean =>
    hasModel ||
    !!subject?.mention.spans.some(
      (span) => passage.near(span, 3, 'acquired') && passage.sameSentence(span, cue),
    );
  const isTryingOn = passage.has('venue', 'event') && passage.has('borrowed');
  const isOwn =
    (subject?.isOwn && !isTryingOn) || (subject?.isNew && passage.cues('acquired').some(isBought));
  // A Movado Museum is no visit.
  const isOutsideNames = (cue: Span): boolean =>
    !mentions.some(({ lines, spans }) => lines.length > 0 && spans.some((span) => overlaps(span, cue)));
  const [event, second] = passage.cues('event').filter(isOutsideNames);
  const [[venue], [borrowed], [visit, secondVisit]] = [
    passage.cues('venue'),
    passage.cues('borrowed').filter((cue) => isOfWatch(passage, cue, mentions)),
    passage.cues('visit'),
  ];
  const isAboutWatches = mentions.length > 0 || passage.has('watch', 'watches') || !!borrowed;
  const isToBrand = mentions.some(
    (mention) => !namesModel(mention) && passage.near(mention.spans[0], 3, 'visit'),
  );
  if (isOwn) return cluesOf({ withOwnWatch: event ?? venue ?? borrowed });
  const isNearWatches =
    visit && !subject && !passage.has('group', 'family') && passage.near(visit, 3, 'watch', 'watches');
  return cluesOf({
    twoPhrases: second && event,
    phraseOfWatches: isAboutWatches && event,
    phrase: event,
    tryingOn: borrowed && venue,
    venue: !passage.has('again') && (!hasModel || borrowed || visit) && venue,
    borrowed: (isAboutWatches || passage.has('group')) && borrowed,
    visit: !subject?.isNew && (isToBrand || isNearWatches) && visit,
    twoVisits: !hasModel && !subject?.isNew && secondVisit,
  });
}

/** "A friend's Rolex" is borrowed, and "a friend's wedding" is not. */
function isOfWatch(passage: Passage, cue: Span, mentions: Mention[]): boolean {
  if (passage.tokens[cue.end - 1]?.word !== 's') return true;
  const isNext = ({ start }: Span): boolean => start >= cue.end && start <= cue.end + 1;
  return (
    passage.followedBy(cue, 2, 'watch', 'watches', 'trait') ||
    mentions.some(({ spans }) => spans.some(isNext))
  );
}
