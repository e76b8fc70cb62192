import type { Kind } from '../../collection/classification.ts';
import { type KnownWatch, lineWordsOf } from '../history/history.ts';
import { matchesFor, type Subject, type WatchMatch } from '../history/match.ts';
import { modelName } from '../mentions/model-name.ts';
import { followOn, noWatch, type Prediction } from '../prediction.ts';
import type { Span } from '../text/tokens.ts';
import type { Evidence } from './evidence.ts';
import type { Feature } from './feature.ts';
import { postFeatures } from './of-post.ts';
import { matchFeatures, nameFeatures, newFeatures, watchFeatures } from './of-watch.ts';

/** One verdict that a post could be given. */
export interface Candidate {
  kind: Kind;
  features: Feature[];
  predict(confidence: number): Prediction;
}

export interface Candidates {
  /** Those of the whole post, which count for every candidate. */
  features: Feature[];
  candidates: Candidate[];
}

/** Of each list of the author's watches, so many are weighed. */
const SHORTLIST = 4;

/** No watch, a new watch for each name in the post, and each earlier watch that it may mean. */
export function candidatesFor(evidence: Evidence): Candidates {
  const { post, history, subjects, retrieved } = evidence;
  const candidates = sceneCandidates(evidence);
  const named = new Set<KnownWatch>();
  for (const subject of subjects) {
    const features = nameFeatures(evidence, subject);
    const matches = matchesFor(post, subject, history, retrieved);
    candidates.push(asNew(evidence, subject, matches[0], features));
    for (const match of matches.filter(({ watch }) => !named.has(watch))) {
      named.add(match.watch);
      candidates.push({
        kind: 'follow-on',
        features: [
          ...features,
          ...matchFeatures(post, subject, match, matches),
          ...watchFeatures(evidence, match.watch, true),
        ],
        predict: (confidence) =>
          followOn(
            match.watch,
            confidence,
            `Names "${post.quote(subject.mention.spans[0])}", which fits an earlier post.`,
          ),
      });
    }
  }
  const earlier = retrieved.slice(0, evidence.isPlain ? 1 : SHORTLIST).map(({ watch }) => watch);
  if (!evidence.isPlain)
    earlier.push(...evidence.lastShown.slice(0, SHORTLIST), ...evidence.newest.slice(0, SHORTLIST));
  for (const watch of new Set(earlier))
    if (!named.has(watch) && !isRuledOut(evidence, watch)) candidates.push(asRetrieved(evidence, watch));
  return { features: postFeatures(evidence), candidates };
}

/** A watch that fits no name in the post, when the post plainly shows another line of its brand. */
function isRuledOut({ shown }: Evidence, watch: KnownWatch): boolean {
  return (
    watch.lineWords.length > 0 &&
    shown.some(
      (mention) =>
        mention.basis === 'named' && mention.brand.key === watch.brandKey && lineWordsOf(mention).length > 0,
    )
  );
}

function sceneCandidates({ post, family, event, mentions }: Evidence): Candidate[] {
  const scene = (kind: 'family' | 'event' | 'other', reason: () => string): Candidate => ({
    kind,
    features: [],
    predict: (confidence) => noWatch(kind, confidence, reason()),
  });
  const wording = (clues: Iterable<Span>): string => {
    const [span] = clues;
    return span ? `"${post.quote(span)}"` : 'Its wording';
  };
  return [
    scene('other', () =>
      mentions.length > 0 ? 'Seems to speak of a watch without showing it.' : 'Names no watch.',
    ),
    scene('family', () => `${wording(family.values())} points to several watches.`),
    scene('event', () => `${wording(event.values())} points to a visit, a gathering or news.`),
  ];
}

function asNew(
  evidence: Evidence,
  subject: Subject,
  match: WatchMatch | undefined,
  features: Feature[],
): Candidate {
  const { post } = evidence;
  const { mention } = subject;
  return {
    kind: 'unique-watch',
    features: [...features, ...newFeatures(evidence, subject, match)],
    predict: (confidence) => {
      const colour = (match?.newColour ?? match?.looseColour)?.replace(/^./, (letter) =>
        letter.toUpperCase(),
      );
      const name = modelName(post, mention);
      return {
        kind: 'unique-watch',
        brand: mention.brand.name,
        model: name && colour && !name.includes(colour) ? `${name} ${colour}` : name,
        references_post_id: null,
        confidence,
        reason: `Names "${post.quote(mention.spans[0])}", ${match ? 'and seems to differ from the earlier one' : 'which no earlier post shows'}.`,
      };
    },
  };
}

function asRetrieved(evidence: Evidence, watch: KnownWatch): Candidate {
  return {
    kind: 'follow-on',
    features: watchFeatures(evidence, watch, false),
    predict: (confidence) => {
      const clue = evidence.retrieved.find((each) => each.watch === watch)?.clues[0].word;
      return followOn(
        watch,
        confidence,
        clue
          ? `"${clue}" recalls an earlier post of this watch.`
          : 'Names no watch, and seems to go on about an earlier one.',
      );
    },
  };
}
