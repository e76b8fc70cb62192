import { type Classification, KINDS, showsOneWatch } from '../../../collection/classification.ts';
import type { Catalogue } from '../../catalogue/catalogue.ts';
import { candidatesFor } from '../../features/candidates.ts';
import { gatherEvidence } from '../../features/evidence.ts';
import type { Feature } from '../../features/feature.ts';
import { AuthorIndex } from '../../history/author-index.ts';
import { ParsedPost } from '../../mentions/parsed-post.ts';
import { CATALOGUE, type Prediction } from '../../prediction.ts';
import { type Case, hasBrand, hasKind, hasLink } from '../../score.ts';
import { choose, confidenceOf, type Weights } from '../ranker.ts';
import type { Example } from './regression.ts';

export interface Labelled extends Classification {
  id: string;
  author?: string | undefined;
  text: string;
  alt: string;
}

export interface Replayed extends Case {
  example: Example;
  grounds: Feature[];
}

/** Judges the posts in order. Each author's history is made of the verdicts, or with no weights yet, of the labels. */
export function replay(
  posts: Labelled[],
  catalogue: Catalogue,
  weightsFor: (post: Labelled) => Weights | undefined,
): Replayed[] {
  const indexes = new Map<string, AuthorIndex>();
  return posts.map((label, at) => {
    const author = label.author ?? label.id;
    const index = indexes.get(author) ?? new AuthorIndex(catalogue);
    indexes.set(author, index);
    const entry = { ...label, at };
    const parsed = new ParsedPost(catalogue, entry);
    const { features, candidates } = candidatesFor(gatherEvidence(parsed, index.before(entry)));
    const weights = weightsFor(label);
    const { candidate, grounds } = choose({ features, candidates }, weights ?? new Map());
    const caseOf = (prediction: Prediction): Case => ({
      label,
      verdict: { ...prediction, source: CATALOGUE, usage: null },
    });
    const chosen = caseOf(candidate.predict(confidenceOf(grounds, weights ?? new Map())));
    index.put(entry, weights ? chosen.verdict : { ...label, confidence: 1 }, parsed);

    const cases = candidates.map((each) => caseOf(each.predict(0)));
    const isExact = (each: Case): boolean => hasKind(each) && hasBrand(each) && hasLink(each);
    // Where a watch's first post was missed, its brand is the best that can be had.
    const isRight = cases.some(isExact) ? isExact : (each: Case) => showsOneWatch(label) && hasBrand(each);
    const marked = candidates.map((each, place) => ({
      column: KINDS.indexOf(each.kind),
      features: each.features,
      isRight: isRight(cases[place] as Case),
    }));
    return { ...chosen, grounds, example: { author, features, candidates: marked } };
  });
}
