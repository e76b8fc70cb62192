import { candidatesFor } from './features/candidates.ts';
import { type Evidence, gatherEvidence } from './features/evidence.ts';
import type { History, KnownWatch } from './history/history.ts';
import { givenNamesIn, lessonFor } from './history/lessons.ts';
import { clearMatch, isSameModel } from './history/match.ts';
import { saysNew } from './mentions/mentions.ts';
import type { ParsedPost } from './mentions/parsed-post.ts';
import {
  followOn,
  MAX_SUGGESTIONS,
  noWatch,
  type Prediction,
  suggestionOf,
  unidentified,
} from './prediction.ts';
import { decide, rank, shippedWeights } from './ranker/ranker.ts';

/** No labelled posts measure these two. A lesson is a person's word, and a sale is for a person to confirm. */
const CONFIDENCE = { taught: 0.9, sold: 0.5 };

/** The catalogue's prediction for a post, given what its author posted before. */
export function predict(post: ParsedPost, history: History): Prediction {
  const evidence = gatherEvidence(post, history);
  const ranked = decide(rank(candidatesFor(evidence), shippedWeights()));
  return withOwnWatches(evidence, taught(evidence, ranked) ?? ranked);
}

/** Adds what the author's watches say to a prediction, the catalogue's or a model's. */
export function withOwnWatches(evidence: Evidence, prediction: Prediction): Prediction {
  const { history, lastShown, newest } = evidence;
  const [sold, worn] = [soldIn(evidence), history.watch(prediction.references_post_id ?? '')];
  if (sold && (sold === worn || prediction.kind === 'other'))
    return { ...noWatch('other', CONFIDENCE.sold, 'Says that this watch was sold.'), sold: sold.id };
  if (sold) return { ...prediction, sold: sold.id };
  if (worn && history.isSold(worn))
    return unidentified([suggestionOf(prediction)], 'Seems to show a watch that was sold.');
  if (prediction.kind === 'family') return { ...prediction, members: membersIn(evidence) };
  if (!prediction.suggestions) return prediction;
  // With no better clue, what was worn last is the likeliest.
  const { suggestions } = prediction;
  const recent = [...new Set([...lastShown, ...newest])]
    .filter((watch) => !history.isSold(watch) && suggestions.every(({ watchId }) => watchId !== watch.id))
    .map((watch) => suggestionOf(followOn(watch, 0.01, '')));
  return { ...prediction, suggestions: [...suggestions, ...recent].slice(0, MAX_SUGGESTIONS) };
}

function taught(evidence: Evidence, ranked: Prediction): Prediction | undefined {
  const { post, history, subjects, main } = evidence;
  if (!history.hasLessons || saysNew(post, main?.mention)) return undefined;
  const lesson = lessonFor(
    post,
    history,
    subjects.map(({ mention }) => mention),
  );
  const isGroup =
    ranked.kind === 'family' &&
    (post.has('family', 'group', 'watches', 'count') || membersIn(evidence).length > 1);
  if (!lesson || isGroup) return undefined;
  return {
    ...followOn(lesson.watch, CONFIDENCE.taught, `A person tied "${lesson.words}" to this watch.`),
    taught: true,
  };
}

/** The author's watches that a post names, where a name fits only one. */
function membersIn({ post, history, subjects, retrieved }: Evidence): string[] {
  const named = subjects
    .filter(
      ({ mention, matches }) =>
        mention.role === 'shown' && (mention.basis === 'named' || matches.some(isSameModel)),
    )
    .flatMap(({ matches }) => clearMatch(matches) ?? []);
  const called = retrieved
    .filter(({ watch }) =>
      subjects.every(({ mention }) => mention.basis !== 'named' || mention.brand.key !== watch.brandKey),
    )
    .filter(({ isCalled, clues }) => isCalled && clues[0]?.watches.length === 1);
  const all = [...named, ...[...called, ...givenNamesIn(post, history)].map(({ watch }) => watch)];
  return [...new Set(all.filter((watch) => !history.isSold(watch)).map(({ id }) => id))];
}

/** The watch of "sold my PRX", "the PRX had to go" or "SOLD. The PRX went to a friend". */
function soldIn(evidence: Evidence): KnownWatch | undefined {
  const { post, history, subjects } = evidence;
  // "never sold" and "sold out" are fillers.
  const place = post.tokens.findIndex((_, at) => post.is(at, 'sold') && !post.is(at, 'filler'));
  const cue = post.covering(place, 'sold');
  if (!cue) return undefined;
  const beside = subjects.find(
    ({ mention: { basis, spans }, matches }) =>
      (basis === 'named' || matches.length > 0) &&
      spans.some(
        (span) =>
          (post.ledBy(span.start, 'sold') || post.followedBy(span, 3, 'sold')) &&
          !post.followedBy(span, 1, 'strap', 'object'),
      ),
  );
  // "Sold the house" is of something else.
  const hasObject =
    post.sameClause(place, cue.end) &&
    (post.is(cue.end, 'mine') || /^(?:the|an?|some)$/.test(post.tokens[cue.end]?.word ?? ''));
  const given = givenNamesIn(post, history).find(({ words }) =>
    post.quote({ start: cue.end, end: cue.end + 4 }).includes(words),
  );
  const [only, second] = hasObject ? [] : membersIn(evidence);
  const watch = beside
    ? clearMatch(beside.matches)
    : (given?.watch ?? history.watch(second ? '' : (only ?? '')));
  return watch && !history.isSold(watch) ? watch : undefined;
}
