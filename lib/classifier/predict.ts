import { candidatesFor } from './features/candidates.ts';
import { type Evidence, gatherEvidence } from './features/evidence.ts';
import type { History } from './history/history.ts';
import { isOtherColour } from './history/match.ts';
import { RETRIEVAL } from './history/retrieve.ts';
import { keysFor } from './mentions/nicknames.ts';
import type { ParsedPost } from './mentions/parsed-post.ts';
import { followOn, type Prediction } from './prediction.ts';
import { choose, confidenceOf, shippedWeights } from './ranker/ranker.ts';

/** The catalogue's verdict on a post, given what its author posted before. */
export function predict(post: ParsedPost, history: History): Prediction {
  const weights = shippedWeights();
  const evidence = gatherEvidence(post, history);
  const { candidate, grounds } = choose(candidatesFor(evidence), weights);
  const percent = Math.min(99, Math.ceil(100 * confidenceOf(grounds, weights)));
  const isFamily = candidate.kind === 'family' && evidence.family.size > 0;
  return (!isFamily && asTaught(evidence)) || candidate.predict(percent / 100);
}

/** A name that an operator's correction tied to a watch, unless the post is plainly about another one. */
function asTaught({ post, subject, history, retrieved: [best] }: Evidence): Prediction | undefined {
  if (!history.hasLessons) return undefined;
  if (subject?.isNew && post.has('another', 'new')) return undefined;
  const [named] = subject ? keysFor(post, subject.mention).flatMap((key) => history.taught(key) ?? []) : [];
  if (subject && named && isOtherColour(post, subject.mention, named, history)) return undefined;
  const nicknamed =
    best && best.score >= RETRIEVAL.taught && subject?.mention.basis !== 'named' ? best.watch : undefined;
  const watch = named ?? nicknamed;
  const name = subject && named ? post.quote(subject.mention.spans[0]) : best?.clues[0].word;
  return (
    watch && {
      ...followOn(watch, 0.9, `An operator's correction tied "${name}" to this watch.`),
      taught: true,
    }
  );
}
