import { capitalise } from '../../base/capitalise.ts';
import { KINDS } from '../../collection/classification.ts';
import type { CueKind } from '../catalogue/cues.ts';
import { type KnownWatch, lineWordsOf } from '../history/history.ts';
import { modelName } from '../mentions/model-name.ts';
import { followOn, noWatch, type Prediction, unidentified } from '../prediction.ts';
import type { Evidence, Subject } from './evidence.ts';
import type { Feature } from './feature.ts';
import { postFeatures } from './of-post.ts';
import { addedColour, matchFeatures, nameFeatures, newFeatures, watchFeatures } from './of-watch.ts';

export const OUTCOMES = [...KINDS, 'unidentified'] as const;

/** One thing that a post could show. */
export interface Candidate {
  outcome: (typeof OUTCOMES)[number];
  /** An earlier watch's id, or a new one's brand. */
  about?: string;
  isUnknownBrand?: boolean;
  features: Feature[];
  predict(confidence: number): Prediction;
}

export interface Candidates {
  /** Those of the whole post, which count for every candidate. */
  features: Feature[];
  candidates: Candidate[];
}

/** So many of the author's watches are weighed, for each name and for the other clues. */
const MAX_WATCHES = 4;

/** No watch, a new watch for each name in the post, and each earlier watch that the post has a clue to. */
export function candidatesFor(evidence: Evidence): Candidates {
  const { post, subjects, shown, retrieved } = evidence;
  const candidates = withoutWatch(evidence);
  const named = new Set<KnownWatch>();
  const again = (watch: KnownWatch, features: Feature[], reason: () => string): void => {
    const predict = (confidence: number): Prediction => followOn(watch, confidence, reason());
    candidates.push({ outcome: 'follow-on', about: watch.id, features, predict });
  };
  for (const subject of subjects) {
    const features = nameFeatures(evidence, subject);
    candidates.push(asNew(evidence, subject, features));
    for (const match of subject.matches.slice(0, MAX_WATCHES)) {
      if (named.has(match.watch)) continue;
      named.add(match.watch);
      again(
        match.watch,
        [
          ...features,
          ...matchFeatures(evidence, subject, match),
          ...watchFeatures(evidence, match.watch, true),
        ],
        () => `Names "${post.quote(subject.mention.spans[0])}", which fits an earlier post.`,
      );
    }
  }
  for (const { watch, clues } of retrieved.slice(0, shown.length > 0 ? 1 : MAX_WATCHES)) {
    // The post plainly shows another line of its brand.
    const isRuledOut =
      watch.lineWords.length > 0 &&
      shown.some(({ mention }) => mention.brand.key === watch.brandKey && lineWordsOf(mention).length > 0);
    if (named.has(watch) || isRuledOut) continue;
    again(
      watch,
      watchFeatures(evidence, watch, false),
      () => `"${clues[0]?.word}" recalls an earlier post of this watch.`,
    );
  }
  return { features: postFeatures(evidence), candidates };
}

function withoutWatch({ post, subjects }: Evidence): Candidate[] {
  const wording = (...kinds: CueKind[]): string => {
    const [cue] = kinds.flatMap((kind) => post.cues(kind));
    return cue ? `"${post.quote(cue)}"` : 'Its wording';
  };
  const reasons = {
    family: () => `${wording('family', 'group', 'watches')} points to several watches.`,
    event: () => `${wording('event', 'venue', 'borrowed', 'visit')} points to a visit, a gathering or news.`,
    other: () =>
      subjects.some(({ mention }) => mention.basis === 'named')
        ? 'Seems to speak of a watch without showing it.'
        : 'Names no watch.',
  };
  return [
    { outcome: 'unidentified', features: [], predict: () => unidentified([]) },
    ...(['family', 'event', 'other'] as const).map((outcome) => ({
      outcome,
      features: [],
      predict: (confidence: number) => noWatch(outcome, confidence, reasons[outcome]()),
    })),
  ];
}

function asNew(evidence: Evidence, subject: Subject, features: Feature[]): Candidate {
  const { post } = evidence;
  const {
    mention,
    matches: [match],
  } = subject;
  return {
    outcome: 'unique-watch',
    // "Harrow" and "Harrow Tor" are one guess.
    about: mention.basis === 'guessed' ? post.tokens[mention.spans[0].start]?.word : mention.brand.key,
    isUnknownBrand: mention.basis === 'guessed',
    features: [...features, ...newFeatures(evidence, subject)],
    predict: (confidence) => {
      const colour = capitalise((match && addedColour(post, mention, match.watch)) ?? '');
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
